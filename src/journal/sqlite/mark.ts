// A SQLite file that was emptied, removed or put back to an older state cannot tell so itself. Its owner therefore
// keeps a mark beside it, which says which journal belongs there and how many writes that had.
import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isRecord } from '../../util/values';
import { makeDirectory, syncDirectory } from '../files';
import { JournalError } from '../journal';
import { markFile } from '../paths';
import type { Tables } from './tables';
import type { FileMark } from '../login-lock';

const FORMAT = 1;
/** No database is shorter. SQLite takes a file of one byte for an empty one too. */
const SMALLEST_PAGE = 512;
/** The check blocks its process, and a child that misses its heartbeats is killed. */
const QUICK_TO_READ_BYTES = 128 * 2 ** 20;

/** The note in which a journal keeps its own id. */
export const IDENTITY = 'identity';

/** A journal's count of writes is its highest `seq` plus `offset`, so that counting costs a write nothing. */
interface StoredIdentity {
  id: string;
  offset: number;
}

/** The journal lacks writes that it had, or may. Using it could repeat them. */
export class JournalLoss extends JournalError {
  constructor(file: string, what: string) {
    super(
      `${what}, so the keys of earlier writes may be missing. Put the journal back as it was. If you cannot, stop eppq, ` +
        `move ${basename(file)}* out of the directory, and put a backup there or start with no keys ` +
        '(see "A lost or damaged journal" in docs/operations.md)',
    );
  }
}

/** Nothing if there is none, or if a power cut has left it unreadable. */
export function readMark(file: string): FileMark | undefined {
  try {
    const { id, writes, inode, size } = JSON.parse(readFileSync(markFile(file), 'utf8')) as Partial<FileMark>;
    return id === undefined ? undefined : { id, writes: Number(writes), inode: Number(inode), size: Number(size) };
  } catch (error) {
    if (error instanceof SyntaxError || (isRecord(error) && error.code === 'ENOENT')) return undefined;
    throw error;
  }
}

/** Only the first is synced: a later one that a power cut undoes leaves a lower count, which the journal satisfies. */
export function writeMark(file: string, mark: FileMark): void {
  const path = markFile(file);
  const isFirst = !existsSync(path);
  makeDirectory(dirname(file));
  writeFileSync(`${path}.new`, `${JSON.stringify({ format: FORMAT, ...mark })}\n`, { mode: 0o600, flush: isFirst });
  renameSync(`${path}.new`, path);
  if (isFirst) syncDirectory(dirname(file));
}

/**
 * Whether the file holds a database; false for a first start, even one that crashed before its first commit.
 * Call it before SQLite opens the file, since SQLite deletes the WAL of an empty one.
 */
export function requirePresent(file: string, mark?: FileMark): boolean {
  // Both are made only after the first commit. Journals from before there were marks have at most the WAL.
  const hasExisted = mark !== undefined || existsSync(markFile(file)) || existsSync(`${file}-wal`);
  const size = statSync(file, { throwIfNoEntry: false })?.size;
  if (size !== undefined && size >= SMALLEST_PAGE) return true;
  if (!hasExisted && !size) return false;
  throw new JournalLoss(file, size === undefined ? 'it has been removed' : `it has been cut to ${size} bytes`);
}

export function identityOf(tables: Tables): Pick<FileMark, 'id' | 'writes'> | undefined {
  const stored = tables.readNote(IDENTITY) as StoredIdentity | undefined;
  return stored && { id: stored.id, writes: stored.offset + highestSeq(tables) };
}

export function storeIdentity(tables: Tables, { id, writes }: Pick<FileMark, 'id' | 'writes'>): void {
  tables.writeNote(IDENTITY, { id, offset: writes - highestSeq(tables) } satisfies StoredIdentity);
}

/** For work that deletes entries: SQLite uses the `seq` of a deleted last row again. */
export function keepingCount<T>(tables: Tables, work: () => T): T {
  const identity = identityOf(tables);
  const result = work();
  if (identity && identityOf(tables)?.writes !== identity.writes) storeIdentity(tables, identity);
  return result;
}

function highestSeq({ db }: Tables): number {
  const [[seq]] = db.prepare('SELECT coalesce(max(seq), 0) FROM writes').raw().all() as [[number]];
  return seq;
}

/** Throws unless this is the journal that the mark describes, or a later state of it. */
export function requireMarked(file: string, tables: Tables, mark: FileMark): void {
  const identity = identityOf(tables);
  if (identity?.id !== mark.id) throw new JournalLoss(file, 'it has been replaced by another journal or an older copy');
  if (identity.writes < mark.writes)
    throw new JournalLoss(file, `it lacks its last ${mark.writes - identity.writes} write(s)`);
}

/** Whether to read every page on opening: if the file has been cut or, while that is quick, is a copy or `isDue`. */
export function needsIntegrityCheck(file: string, mark: FileMark | undefined, isDue: boolean): boolean {
  const { ino, size } = statSync(file);
  if (size % SMALLEST_PAGE !== 0 || size < (mark?.size ?? 0)) return true;
  return size <= QUICK_TO_READ_BYTES && (isDue || ino !== (mark?.inode ?? ino));
}

/** Reads every page from disk, and compares each index with its table. */
export function requireIntegrity(file: string, { db }: Tables): void {
  db.exec('PRAGMA shrink_memory');
  const [[verdict]] = db.prepare('PRAGMA integrity_check(1)').raw().all() as [[string]];
  if (verdict !== 'ok') throw new JournalLoss(file, `it is damaged (${verdict.replace(/\s+/g, ' ')})`);
}
