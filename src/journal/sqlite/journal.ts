import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { sharedAbortController } from '../../util/signals';
import { messageOf } from '../../util/values';
import { deferred, type Deferred } from '../../util/waiting';
import { inodeOf, isBusy, lockLogin } from '../files';
import { type Change, type Entry, type Journal, JournalError, type Query } from '../journal';
import type { FileMark } from '../login-lock';
import { journalFile, lockFile } from '../paths';
import { SqliteFile, StaleConnection } from './file';
import { IDENTITY_NOTE, preservingWriteCount, requireIntegrity, requirePresent } from './mark';
import type { Tables } from './tables';

/** How long to retry a locked file. SQLite's own busy time-out would block the whole process, reads included. */
const BUSY_TIMEOUT_MS = 1000;
const BUSY_RETRY_MS = 20;

interface QueuedChange {
  apply: (tables: Tables) => unknown;
  addsEntry: boolean;
  done: Deferred<unknown>;
}

/**
 * One login's journal, in one SQLite file. It opens the file on demand, so it recovers by itself once a problem is
 * fixed. An `owner` sends writes and must hold the login's lock. A `non-owner` only reads entries, or closes one.
 */
export class SqliteJournal implements Journal {
  private readonly losing = sharedAbortController();
  /** Aborts, with the cause, if this process cannot go on as the login's owner. */
  readonly lost: AbortSignal = this.losing.signal;
  private readonly file: SqliteFile;
  private lock?: { release: () => void; inode?: number };
  private hasFailed = false;
  private queued: QueuedChange[] = [];
  private committing?: Promise<void>;
  private isClosed = false;

  constructor(
    private readonly directory: string,
    private readonly login: string,
    private readonly role: 'owner' | 'non-owner',
    mark?: FileMark,
  ) {
    this.file = new SqliteFile(journalFile(directory, login), role === 'owner', mark);
  }

  get mark(): FileMark | undefined {
    return this.file.mark;
  }

  get tables(): Tables | undefined {
    return this.file.tables;
  }

  /** Takes the login's lock. Returns false while another process holds it. */
  claim(): boolean {
    if (this.lock) return true;
    // A standby loads the mark too. Otherwise, if the directory were removed, it would get a new lock and take that for
    // a first start.
    this.file.loadMark();
    this.lock = this.takeLock();
    return this.lock !== undefined;
  }

  /** The owner's health check. Rejects with the reason if a write could not be recorded now. */
  check(): Promise<void> {
    return this.withRetry(() => {
      this.requireLock();
      try {
        this.file.probe({ hasFailed: this.hasFailed });
        this.hasFailed = false;
      } finally {
        this.trySavingMark();
      }
    });
  }

  /**
   * Whether the journal exists, which it does not before the login's first start. Rejects if it is lost, and creates
   * nothing.
   */
  exists(): Promise<boolean> {
    return this.withRetry(() => requirePresent(this.file.path, this.mark));
  }

  /**
   * A non-owner's check that the file can be written. An empty transaction fails on a file that is locked or read-only.
   */
  checkWritable(): Promise<void> {
    return this.commit(() => undefined);
  }

  /** Reads the whole file, and rejects if any of it is damaged. */
  checkIntegrity(): Promise<void> {
    return this.use((tables) => requireIntegrity(this.file.path, tables));
  }

  add(entry: Entry): Promise<void> {
    return this.commit((tables) => tables.add(entry), true);
  }

  change(id: string, change: Change): Promise<Entry> {
    return this.commit((tables) => tables.change(id, change));
  }

  markAnnounced(id: string): Promise<void> {
    return this.commit((tables) => tables.markAnnounced(id));
  }

  find(query: Query): Promise<Entry[]> {
    return this.use((tables) => tables.find(query));
  }

  prune(before: number): Promise<boolean> {
    return this.commit((tables) => preservingWriteCount(tables, () => tables.prune(before)));
  }

  readNote(name: string): Promise<unknown> {
    return this.use((tables) => tables.readNote(name));
  }

  writeNote(name: string, value: unknown): Promise<void> {
    return this.commit((tables) => tables.writeNote(name, value));
  }

  page(afterSeq: number, limit: number): Promise<ReturnType<Tables['page']>> {
    return this.use((tables) => tables.page(afterSeq, limit));
  }

  notes(): Promise<ReturnType<Tables['notes']>> {
    return this.use((tables) => tables.notes().filter(([name]) => name !== IDENTITY_NOTE));
  }

  async close(): Promise<void> {
    await this.committing;
    this.isClosed = true;
    if (this.lock && !this.lost.aborted) this.flush();
    this.file.close();
    this.lock?.release();
    this.lock = undefined;
  }

  private commit<T>(apply: (tables: Tables) => T, addsEntry = false): Promise<T> {
    const done = deferred<unknown>();
    this.queued.push({ apply, addsEntry, done });
    this.committing ??= this.commitGroups();
    return done.promise as Promise<T>;
  }

  /** Commits the queued changes. Those of one event loop turn share a transaction, and so one sync to disk. */
  private async commitGroups(): Promise<void> {
    while (this.queued.length > 0) {
      await nextTurn();
      const group = this.queued.splice(0);
      try {
        const writes = group.filter(({ addsEntry }) => addsEntry).length;
        const results = await this.withRetry(() => {
          const isOwner = this.requireLock();
          return this.file.commit((tables) => group.map(({ apply }) => apply(tables)), { isOwner, writes });
        });
        group.forEach(({ done }, index) => done.resolve(results[index]));
      } catch (error) {
        this.hasFailed = true;
        for (const { done } of group) done.reject(error);
      }
    }
    this.committing = undefined;
  }

  private use<T>(work: (tables: Tables) => T): Promise<T> {
    return this.withRetry(() => this.file.use(work));
  }

  private async withRetry<T>(work: () => T): Promise<T> {
    const giveUpAt = performance.now() + BUSY_TIMEOUT_MS;
    for (;;) {
      this.lost.throwIfAborted();
      try {
        if (this.isClosed) throw new JournalError('it is closed');
        if (this.role === 'owner' && !this.claim()) throw new JournalError('another process serves this login');
        return work();
      } catch (error) {
        if (!isBusy(error) || performance.now() > giveUpAt) throw this.handleError(error);
        await sleep(BUSY_RETRY_MS);
      }
    }
  }

  private handleError(cause: unknown): JournalError {
    const journalError = new JournalError(`The journal ${this.file.path} cannot be used: ${messageOf(cause)}`, {
      cause,
    });
    if (!(cause instanceof StaleConnection)) return journalError;
    if (this.lock) this.flush();
    this.losing.abort(journalError);
    return journalError;
  }

  private takeLock() {
    const release = lockLogin(this.directory, this.login);
    return release && { release, inode: inodeOf(lockFile(this.directory, this.login)) };
  }

  /**
   * Returns whether this process holds the login's lock. A lock on a removed file keeps no one out, so it is taken
   * again.
   */
  private requireLock(): boolean {
    if (!this.lock) return false;
    if (inodeOf(lockFile(this.directory, this.login)) === this.lock.inode) return true;
    const renewed = this.takeLock();
    this.lock.release();
    this.lock = renewed;
    if (renewed) return true;
    throw new StaleConnection('its lock file was removed, and another process has taken the login');
  }

  /**
   * Checkpoints and saves the mark. A failure loses nothing: the WAL stays, and the mark shows if the WAL goes missing.
   */
  private flush(): void {
    try {
      if (this.requireLock()) this.file.checkpoint();
    } catch {
      // The next owner reports any problem that remains.
    }
    if (this.lock) this.trySavingMark();
  }

  /** Saves the mark if it can. An outdated mark does no harm, and `check` reports a full disk. */
  private trySavingMark(): void {
    try {
      this.file.saveMark();
    } catch {
      this.hasFailed = true;
    }
  }
}
