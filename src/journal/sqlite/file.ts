import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, statfsSync, type Stats, statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { isRecord, messageOf } from '../../util/values';
import { inodeOf, isBusy, openPrivately } from '../files';
import { inTransaction, migrate } from './format';
import { JournalError } from '../journal';
import {
  IDENTITY,
  identityOf,
  JournalLoss,
  needsIntegrityCheck,
  readMark,
  requireIntegrity,
  requireMarked,
  requirePresent,
  storeIdentity,
  writeMark,
} from './mark';
import { markFile } from '../paths';
import { Tables } from './tables';
import type { FileMark } from '../login-lock';

/** SQLite's default. */
const CHECKPOINT_PAGES = 1000;
/** More than a large entry takes. */
const PROBE_BYTES = 32_768;

/** Only a new process can use the file again: libsql keeps a closed connection open until it is garbage collected. */
export class StaleConnection extends JournalError {}

interface Opened {
  tables: Tables;
  /** As this connection last left the file. Any other state is someone else's doing. */
  stats: Stats;
  /** The inodes of the `-wal` and `-shm` files. */
  sideFiles: string;
  isOwned: boolean;
}

/**
 * A connection to a journal's file, which is given out only while that file is in place and whole.
 *
 * SQLite before 3.51.3 can lose a commit that resets the WAL just as another connection starts a checkpoint
 * (sqlite.org/wal.html#walresetbug). A commit resets only a WAL that is fully checkpointed. So only the login's owner
 * checkpoints, and only straight after a commit of its own, whose frames nobody else can have checkpointed. The
 * checkpoint on closing the last connection has the file to itself.
 */
export class SqliteFile {
  private opened?: Opened;
  /** The inodes of the file and its `-shm` file, as our latest connection had them. */
  private previous?: { file?: number; shm?: number };
  private stored?: FileMark;
  /** It stands until the file changes, so that a damaged file is not read whole for each request. */
  private refusal?: { loss: JournalLoss; state: string };

  /** `mark` is what is known of the journal. It is kept in memory too, since the whole directory may be removed. */
  constructor(
    readonly path: string,
    private readonly checksOnOpening: boolean,
    public mark?: FileMark,
  ) {}

  /** The open connection, unchecked. */
  get tables(): Tables | undefined {
    return this.opened?.tables;
  }

  /** Takes in the mark on disk, which another process may have advanced. */
  recallMark(): void {
    const { mark } = this;
    const stored = readMark(this.path);
    if (stored && (!mark || (stored.id === mark.id && stored.writes >= mark.writes))) this.mark = stored;
  }

  use<T>(work: (tables: Tables) => T): T {
    if (this.refusal && this.refusal.state === this.state()) throw this.refusal.loss;
    const earlierLoss = this.refusal?.loss;
    this.refusal = undefined;
    try {
      return work(this.verified().tables);
    } catch (error) {
      // A refused connection removes its side files when it is garbage collected, which must not hide the loss.
      if (error instanceof StaleConnection && earlierLoss)
        throw new StaleConnection(`${error.message}. Before that, ${earlierLoss.message}`);
      const loss = isDamage(error) ? new JournalLoss(this.path, `it is damaged (${messageOf(error)})`) : error;
      if (loss instanceof JournalLoss) this.refusal = { loss, state: this.state() };
      throw loss;
    }
  }

  /** One transaction, which adds `writes` entries. */
  commit<T>(work: (tables: Tables) => T, { isOwner = false, writes = 0 }): T {
    return this.use((tables) => {
      if (isOwner) this.own(tables);
      this.requireSideFiles();
      const result = inTransaction(tables.db, () => work(tables));
      if (this.mark) this.mark = { ...this.mark, writes: this.mark.writes + writes };
      this.noteCheckpoint();
      return result;
    });
  }

  /** For the owner. Throws if a write would fail now. It syncs to disk only where there is a doubt. */
  probe({ hasFailed }: { hasFailed: boolean }): void {
    const commit = (work: (tables: Tables) => void) => this.commit(work, { isOwner: true });
    commit(() => undefined);
    if (!hasFailed && this.looksWritable()) return;
    commit((tables) => tables.writeNote('probe', ' '.repeat(PROBE_BYTES)));
    commit(({ db }) => db.exec(`DELETE FROM notes WHERE name = 'probe'`));
  }

  /** For the owner. It also puts back a mark that was removed, so that the next start knows of the loss. */
  saveMark(): void {
    const { mark, path } = this;
    if (!mark || (isDeepStrictEqual(mark, this.stored) && existsSync(markFile(path)))) return;
    writeMark(path, mark);
    this.stored = mark;
  }

  /** For the owner. Empties the WAL into the file, which then is the whole journal. */
  checkpoint(): void {
    if (!this.opened?.isOwned) return;
    this.use((tables) => {
      // The commit that must come before any checkpoint.
      tables.writeNote(IDENTITY, tables.readNote(IDENTITY));
      tables.db.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    });
    this.noteCheckpoint();
  }

  close(): void {
    this.opened?.tables.db.close();
    this.opened = undefined;
  }

  /** Costs one `stat` while all is well. */
  private verified(): Opened {
    const { opened, path } = this;
    if (!opened) return (this.opened = this.open());
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && isSameState(stats, opened.stats)) return opened;
    if (!stats) throw new JournalLoss(path, 'it has been removed');
    if (stats.ino !== opened.stats.ino) {
      this.close();
      return this.verified();
    }
    requirePresent(path, this.mark);
    // A visitor sees the file change with each of the owner's checkpoints.
    if (opened.isOwned || stats.size < opened.stats.size) requireIntegrity(path, opened.tables);
    if (this.mark) requireMarked(path, opened.tables, this.mark);
    opened.stats = stats;
    return opened;
  }

  private open(): Opened {
    const { path } = this;
    this.recallMark();
    const isSuspect = requirePresent(path, this.mark) && needsIntegrityCheck(path, this.mark, this.checksOnOpening);
    this.requireNoOverlap();
    const db = openPrivately(path);
    try {
      // FULL: in WAL mode, anything less may lose the last commits in a power cut. So may a plain fsync on macOS.
      db.exec(`PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON;
               PRAGMA wal_autocheckpoint = 0; PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST`);
      const tables = new Tables(db);
      if (isSuspect) requireIntegrity(path, tables);
      migrate(db);
      db.exec('PRAGMA journal_mode = WAL');
      // A read makes SQLite create the side files.
      identityOf(tables);
      if (this.mark) requireMarked(path, tables, this.mark);
      this.notePrevious();
      return { tables, stats: statSync(path), sideFiles: this.sideFiles(), isOwned: false };
    } catch (error) {
      db.close();
      // A busy file may be losing its side files in good order, to a process that is closing it.
      if (!isBusy(error)) this.notePrevious();
      throw error;
    }
  }

  private notePrevious(): void {
    this.previous = { file: inodeOf(this.path), shm: inodeOf(`${this.path}-shm`) };
  }

  /** An earlier connection may still be open. If it shares just one of the two files, it breaks the new one's locks. */
  private requireNoOverlap(): void {
    const { previous, path } = this;
    if (previous?.shm === undefined) return;
    if ((previous.file === inodeOf(path)) !== (previous.shm === inodeOf(`${path}-shm`)))
      throw new StaleConnection('some of its files were replaced while in use, so it must be reopened');
  }

  /** Before the owner's first commit: the journal gets an identity if it has none, and then its mark. */
  private own(tables: Tables): void {
    const { opened } = this;
    if (!opened || opened.isOwned) return;
    this.recallMark();
    if (this.mark) requireMarked(this.path, tables, this.mark);
    const identity = identityOf(tables) ?? { id: randomBytes(8).toString('hex'), writes: 0 };
    if (!this.mark) storeIdentity(tables, identity);
    this.mark = { ...identity, inode: opened.stats.ino, size: opened.stats.size };
    this.saveMark();
    tables.db.exec(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
    opened.isOwned = true;
  }

  /** A commit to a WAL that has been removed would be gone with this process. */
  private requireSideFiles(): void {
    if (this.sideFiles() !== this.opened?.sideFiles)
      throw new StaleConnection('its -wal or -shm file was removed or replaced while in use, so it must be reopened');
  }

  /** Our own checkpoints change the file, but never shorten it. */
  private noteCheckpoint(): void {
    const { opened } = this;
    const stats = statSync(this.path, { throwIfNoEntry: false });
    if (!opened?.isOwned || stats?.ino !== opened.stats.ino || stats.size < opened.stats.size) return;
    opened.stats = stats;
    if (this.mark) this.mark = { ...this.mark, size: stats.size };
  }

  private looksWritable(): boolean {
    try {
      accessSync(this.path, constants.W_OK);
      const { bavail, bsize } = statfsSync(this.path);
      return bavail * bsize > 2 * PROBE_BYTES;
    } catch {
      return false;
    }
  }

  private sideFiles(): string {
    return [inodeOf(`${this.path}-wal`), inodeOf(`${this.path}-shm`)].join();
  }

  private state(): string {
    const stats = statSync(this.path, { throwIfNoEntry: false });
    return [stats?.ino, stats?.size, stats?.mtimeMs, this.sideFiles()].join();
  }
}

function isSameState(one: Stats, other: Stats): boolean {
  return one.ino === other.ino && one.size === other.size && one.mtimeMs === other.mtimeMs;
}

function isDamage(error: unknown): boolean {
  return isRecord(error) && /^SQLITE_(CORRUPT|NOTADB)/.test(String(error.code));
}
