import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../util/values';
import { deferred, type Deferred } from '../util/waiting';
import { isBusy, lockLogin, openPrivately } from './files';
import { inTransaction, migrate } from './format';
import { type Change, type Entry, type Journal, JournalError, type Query } from './journal';
import { journalFile } from './paths';
import { Tables } from './tables';

/** SQLite's own busy time-out would stop the whole process, reads included, so we wait between tries instead. */
const BUSY_PATIENCE_MS = 1000;
const BUSY_RETRY_MS = 20;

interface Queued {
  apply: (tables: Tables) => unknown;
  done: Deferred<unknown>;
}

/**
 * One login's journal, in one file. It opens the file on need, so it recovers by itself when a fault is mended.
 * An `owner` sends writes and must hold the login's lock; a `visitor` only looks, or closes an entry.
 */
export class SqliteJournal implements Journal {
  private readonly file: string;
  private tables?: Tables;
  private unlock?: () => void;
  private queued: Queued[] = [];
  private committing?: Promise<void>;
  private isClosed = false;

  constructor(
    private readonly directory: string,
    private readonly login: string,
    private readonly role: 'owner' | 'visitor',
  ) {
    this.file = journalFile(directory, login);
  }

  /** False while another process serves the login. */
  claim(): boolean {
    this.unlock ??= lockLogin(this.directory, this.login);
    return this.unlock !== undefined;
  }

  add(entry: Entry): Promise<void> {
    return this.commit((tables) => tables.add(entry));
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
    return this.commit((tables) => tables.prune(before));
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
    return this.use((tables) => tables.notes());
  }

  async close(): Promise<void> {
    await this.committing;
    this.isClosed = true;
    this.tables?.db.close();
    this.tables = undefined;
    this.unlock?.();
    this.unlock = undefined;
  }

  private commit<T>(apply: (tables: Tables) => T): Promise<T> {
    const done = deferred<unknown>();
    this.queued.push({ apply, done });
    this.committing ??= this.commitGroups();
    return done.promise as Promise<T>;
  }

  /** The changes of one turn of the event loop share a transaction, and so one sync to disk. */
  private async commitGroups(): Promise<void> {
    while (this.queued.length > 0) {
      await nextTurn();
      const group = this.queued.splice(0);
      try {
        const results = await this.use((tables) =>
          inTransaction(tables.db, () => group.map(({ apply }) => apply(tables))),
        );
        group.forEach(({ done }, index) => done.resolve(results[index]));
      } catch (error) {
        for (const { done } of group) done.reject(error);
      }
    }
    this.committing = undefined;
  }

  private async use<T>(work: (tables: Tables) => T): Promise<T> {
    const giveUpAt = performance.now() + BUSY_PATIENCE_MS;
    for (;;) {
      try {
        return work((this.tables ??= this.open()));
      } catch (error) {
        if (!isBusy(error) || performance.now() > giveUpAt) {
          throw new JournalError(`The journal ${this.file} cannot be used: ${messageOf(error)}`, { cause: error });
        }
        await sleep(BUSY_RETRY_MS);
      }
    }
  }

  private open(): Tables {
    if (this.isClosed) throw new JournalError('it is closed');
    if (this.role === 'owner' && !this.claim()) throw new JournalError('another process serves this login');
    const db = openPrivately(this.file);
    try {
      // FULL: in WAL mode, anything less may lose the last commits in a power cut.
      db.exec('PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST');
      migrate(db);
      db.exec('PRAGMA journal_mode = WAL');
      return new Tables(db);
    } catch (error) {
      db.close();
      throw error;
    }
  }
}
