// A SQLite file cannot itself show that it was emptied, removed or restored to an older state. Its owner therefore
// keeps a small file beside it, the mark, which says which journal belongs there and how many writes it has had.
import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isRecord } from '../../util/values';
import { makeDirectory, syncDirectory } from '../files';
import { JournalLoss } from '../journal';
import type { FileMark } from '../login-lock';
import { markFile } from '../paths';
import type { Tables } from './tables';

const MARK_FORMAT = 1;
/** The size of the smallest valid database. SQLite takes a file of one byte for an empty database too. */
const MIN_PAGE_BYTES = 512;
/**
 * The largest file that gets a routine integrity check. The check blocks the process, and a worker that misses its
 * heartbeats is killed.
 */
const MAX_ROUTINE_CHECK_BYTES = 128 * 2 ** 20;

/** The note in which a journal keeps its own id. */
export const IDENTITY_NOTE = 'identity';

/** A journal's count of writes is its highest `seq` plus `offset`, so that counting costs a write nothing. */
interface StoredIdentity {
  id: string;
  offset: number;
}

/** A journal's file is missing, damaged or older than its mark. The message says how to recover. */
export class FileLoss extends JournalLoss {
  constructor(file: string, problem: string) {
    super(
      `${problem}, so the keys of earlier writes may be missing. Put the journal back as it was. If you cannot, stop eppq, ` +
        `move ${basename(file)}* out of the directory, and put a backup there or start with no keys ` +
        '(see "A lost or damaged journal" in docs/reference/journal.md)',
    );
  }
}

/** Returns `undefined` if there is no mark, or if a power cut has left it unreadable. */
export function readMark(file: string): FileMark | undefined {
  try {
    const { id, writes, inode, size } = JSON.parse(readFileSync(markFile(file), 'utf8')) as Partial<FileMark>;
    return id === undefined ? undefined : { id, writes: Number(writes), inode: Number(inode), size: Number(size) };
  } catch (error) {
    if (error instanceof SyntaxError || (isRecord(error) && error.code === 'ENOENT')) return undefined;
    throw error;
  }
}

/**
 * Writes the mark. Only the first mark is synced to disk: if a power cut undoes a later one, the count is merely lower,
 * and the journal still matches it.
 */
export function writeMark(file: string, mark: FileMark): void {
  const path = markFile(file);
  const isFirst = !existsSync(path);
  makeDirectory(dirname(file));
  writeFileSync(`${path}.new`, `${JSON.stringify({ format: MARK_FORMAT, ...mark })}\n`, {
    mode: 0o600,
    flush: isFirst,
  });
  renameSync(`${path}.new`, path);
  if (isFirst) syncDirectory(dirname(file));
}

/**
 * Returns whether the file holds a database, and throws if it once did. It returns false for a first start, even one
 * that crashed before its first commit. Call it before SQLite opens the file, since SQLite deletes the WAL of an empty
 * file.
 */
export function requirePresent(file: string, mark?: FileMark): boolean {
  // The mark and the WAL are made only after the first commit. Journals from before there were marks have at most the
  // WAL.
  const hasExisted = mark !== undefined || existsSync(markFile(file)) || existsSync(`${file}-wal`);
  const size = statSync(file, { throwIfNoEntry: false })?.size;
  if (size !== undefined && size >= MIN_PAGE_BYTES) return true;
  if (!hasExisted && !size) return false;
  throw new FileLoss(file, size === undefined ? 'it has been removed' : `it has been cut to ${size} bytes`);
}

export function identityOf(tables: Tables): Pick<FileMark, 'id' | 'writes'> | undefined {
  const stored = tables.readNote(IDENTITY_NOTE) as StoredIdentity | undefined;
  return stored && { id: stored.id, writes: stored.offset + highestSeq(tables) };
}

export function storeIdentity(tables: Tables, { id, writes }: Pick<FileMark, 'id' | 'writes'>): void {
  tables.writeNote(IDENTITY_NOTE, { id, offset: writes - highestSeq(tables) } satisfies StoredIdentity);
}

/**
 * Runs work that deletes entries, and keeps the count of writes the same. SQLite reuses the `seq` of a deleted last
 * row.
 */
export function preservingWriteCount<T>(tables: Tables, work: () => T): T {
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
export function requireMatchesMark(file: string, tables: Tables, mark: FileMark): void {
  const identity = identityOf(tables);
  if (identity?.id !== mark.id) throw new FileLoss(file, 'it has been replaced by another journal or an older copy');
  if (identity.writes < mark.writes)
    throw new FileLoss(file, `it lacks its last ${mark.writes - identity.writes} write(s)`);
}

/**
 * Whether to check every page on opening. A truncated file is always checked. A small file is also checked if `isDue`,
 * or if it is a copy (its inode is not the mark's).
 */
export function needsIntegrityCheck(file: string, mark: FileMark | undefined, isDue: boolean): boolean {
  const { ino, size } = statSync(file);
  if (size % MIN_PAGE_BYTES !== 0 || size < (mark?.size ?? 0)) return true;
  return size <= MAX_ROUTINE_CHECK_BYTES && (isDue || ino !== (mark?.inode ?? ino));
}

/** Reads every page from disk, and compares each index with its table. */
export function requireIntegrity(file: string, { db }: Tables): void {
  db.exec('PRAGMA shrink_memory');
  const [[verdict]] = db.prepare('PRAGMA integrity_check(1)').raw().all() as [[string]];
  if (verdict !== 'ok') throw new FileLoss(file, `it is damaged (${verdict.replace(/\s+/g, ' ')})`);
}
