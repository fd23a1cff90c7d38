import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, statfsSync, type Stats, statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { isRecord, messageOf } from '../../util/values';
import { inodeOf, isBusy, openPrivately } from '../files';
import { JournalError } from '../journal';
import type { FileMark } from '../login-lock';
import { markFile } from '../paths';
import { inTransaction, migrate } from './format';
import {
  FileLoss,
  IDENTITY_NOTE,
  identityOf,
  needsIntegrityCheck,
  readMark,
  requireIntegrity,
  requireMatchesMark,
  requirePresent,
  storeIdentity,
  writeMark,
} from './mark';
import { Tables } from './tables';

/** SQLite's default. */
const CHECKPOINT_PAGES = 1000;
/** The size of the test write, which is more than a large entry takes. */
const PROBE_BYTES = 32_768;

/**
 * This process cannot use the file again and must restart, because libsql keeps a closed connection open until it is
 * garbage collected.
 */
export class StaleConnection extends JournalError {}

interface OpenFile {
  tables: Tables;
  /** The file's state as this connection last left it. Any other state means that another process changed the file. */
  stats: Stats;
  /** The inodes of the `-wal` and `-shm` files. */
  sideFiles: string;
  isOwned: boolean;
}

/**
 * A connection to a journal's file, which can be used only while that file is in place and intact.
 *
 * SQLite before 3.51.3 can lose a commit that resets the WAL just as another connection starts a checkpoint
 * (sqlite.org/wal.html#walresetbug). A commit resets only a WAL that is fully checkpointed. So only the login's owner
 * checkpoints, and only straight after a commit of its own, whose frames nobody else can have checkpointed. The
 * checkpoint on closing the last connection has the file to itself.
 */
export class SqliteFile {
  private opened?: OpenFile;
  /** The inodes of the file and its `-shm` file, as our latest connection had them. */
  private previousInodes?: { file?: number; shm?: number };
  private storedMark?: FileMark;
  /**
   * A detected loss. It is remembered until the file changes, so that a damaged file is not read in full for each
   * request.
   */
  private knownLoss?: { loss: FileLoss; state: string };

  /**
   * `mark` is the journal's last known mark. It is kept in memory as well as on disk, since the whole directory may be
   * removed.
   */
  constructor(
    readonly path: string,
    private readonly checksOnOpening: boolean,
    public mark?: FileMark,
  ) {}

  /** The open connection's tables, without any check of the file. */
  get tables(): Tables | undefined {
    return this.opened?.tables;
  }

  /** Loads the mark from disk, where another process may have advanced it. */
  loadMark(): void {
    const { mark } = this;
    const storedMark = readMark(this.path);
    if (storedMark && (!mark || (storedMark.id === mark.id && storedMark.writes >= mark.writes)))
      this.mark = storedMark;
  }

  /** Runs `work` on the tables, after checking that the file is still the journal that we know. */
  use<T>(work: (tables: Tables) => T): T {
    if (this.knownLoss && this.knownLoss.state === this.state()) throw this.knownLoss.loss;
    const earlierLoss = this.knownLoss?.loss;
    this.knownLoss = undefined;
    try {
      return work(this.verifiedFile().tables);
    } catch (error) {
      // A discarded connection removes its `-wal` and `-shm` files when it is garbage collected. The error that follows
      // must not hide the earlier loss.
      if (error instanceof StaleConnection && earlierLoss)
        throw new StaleConnection(`${error.message}. Before that, ${earlierLoss.message}`, { cause: earlierLoss });
      const loss = isDamage(error) ? new FileLoss(this.path, `it is damaged (${messageOf(error)})`) : error;
      if (loss instanceof FileLoss) this.knownLoss = { loss, state: this.state() };
      throw loss;
    }
  }

  /** Runs `work` in one transaction. `writes` is how many entries it adds, which the mark counts. */
  commit<T>(work: (tables: Tables) => T, { isOwner = false, writes = 0 }): T {
    return this.use((tables) => {
      if (isOwner) this.takeOwnership(tables);
      this.requireSideFiles();
      const result = inTransaction(tables.db, () => work(tables));
      if (this.mark) this.mark = { ...this.mark, writes: this.mark.writes + writes };
      this.recordFileState();
      return result;
    });
  }

  /**
   * The owner's health check. Throws if a write would fail now. It makes a real write only after a failure, or if the
   * file does not look writable.
   */
  probe({ hasFailed }: { hasFailed: boolean }): void {
    const commit = (work: (tables: Tables) => void) => this.commit(work, { isOwner: true });
    commit(() => undefined);
    if (!hasFailed && this.looksWritable()) return;
    commit((tables) => tables.writeNote('probe', ' '.repeat(PROBE_BYTES)));
    commit(({ db }) => db.exec(`DELETE FROM notes WHERE name = 'probe'`));
  }

  /**
   * Writes the mark to disk (owner only). It also restores a removed mark, so that the next start detects a lost
   * journal.
   */
  saveMark(): void {
    const { mark, path } = this;
    if (!mark || (isDeepStrictEqual(mark, this.storedMark) && existsSync(markFile(path)))) return;
    writeMark(path, mark);
    this.storedMark = mark;
  }

  /** Empties the WAL into the file, which then holds the whole journal (owner only). */
  checkpoint(): void {
    if (!this.opened?.isOwned) return;
    this.use((tables) => {
      // A commit of our own must come before any checkpoint: see the comment on this class.
      tables.writeNote(IDENTITY_NOTE, tables.readNote(IDENTITY_NOTE));
      tables.db.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    });
    this.recordFileState();
  }

  close(): void {
    this.opened?.tables.db.close();
    this.opened = undefined;
  }

  /** Returns the connection, and checks the file if it has changed. Normally this costs one `stat`. */
  private verifiedFile(): OpenFile {
    const { opened, path } = this;
    if (!opened) return (this.opened = this.open());
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && isSameState(stats, opened.stats)) return opened;
    if (!stats) throw new FileLoss(path, 'it has been removed');
    if (stats.ino !== opened.stats.ino) {
      this.close();
      return this.verifiedFile();
    }
    requirePresent(path, this.mark);
    // A non-owner sees the file change with each of the owner's checkpoints, so it checks only a file that has shrunk.
    if (opened.isOwned || stats.size < opened.stats.size) requireIntegrity(path, opened.tables);
    if (this.mark) requireMatchesMark(path, opened.tables, this.mark);
    opened.stats = stats;
    return opened;
  }

  private open(): OpenFile {
    const { path } = this;
    this.loadMark();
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
      if (this.mark) requireMatchesMark(path, tables, this.mark);
      this.recordInodes();
      return { tables, stats: statSync(path), sideFiles: this.sideFiles(), isOwned: false };
    } catch (error) {
      db.close();
      // Another process may be closing a busy file, and removing its `-wal` and `-shm` files in the normal way.
      if (!isBusy(error)) this.recordInodes();
      throw error;
    }
  }

  private recordInodes(): void {
    this.previousInodes = { file: inodeOf(this.path), shm: inodeOf(`${this.path}-shm`) };
  }

  /**
   * Throws if only one of the file and its `-shm` file was replaced. An earlier connection may still be open, and
   * sharing just one of the two would break the new connection's locks.
   */
  private requireNoOverlap(): void {
    const { previousInodes, path } = this;
    if (previousInodes?.shm === undefined) return;
    if ((previousInodes.file === inodeOf(path)) !== (previousInodes.shm === inodeOf(`${path}-shm`)))
      throw new StaleConnection('some of its files were replaced while in use, so it must be reopened');
  }

  /**
   * Runs before the owner's first commit. It gives the journal an id if it has none, writes its mark, and turns on
   * checkpoints.
   */
  private takeOwnership(tables: Tables): void {
    const { opened } = this;
    if (!opened || opened.isOwned) return;
    this.loadMark();
    if (this.mark) requireMatchesMark(this.path, tables, this.mark);
    const identity = identityOf(tables) ?? { id: randomBytes(8).toString('hex'), writes: 0 };
    if (!this.mark) storeIdentity(tables, identity);
    this.mark = { ...identity, inode: opened.stats.ino, size: opened.stats.size };
    this.saveMark();
    tables.db.exec(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
    opened.isOwned = true;
  }

  /**
   * Throws if the `-wal` or `-shm` file was replaced, because a commit to a removed WAL would be lost when this process
   * ends.
   */
  private requireSideFiles(): void {
    if (this.sideFiles() !== this.opened?.sideFiles)
      throw new StaleConnection('its -wal or -shm file was removed or replaced while in use, so it must be reopened');
  }

  /** Records the file's state after a commit. Our own checkpoints change the file, but never shorten it. */
  private recordFileState(): void {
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
