// Chooses between the SQLite and the PostgreSQL journal. Each is imported lazily, so a process loads only one driver.
import { hostname } from 'node:os';
import type { Log } from '../util/log';
import { resultWithin } from '../util/waiting';
import type { Journal } from './journal';
import type { JournalMark, LoginLock } from './login-lock';
import { journalledLogins } from './paths';

const EMPTY_JOURNAL_WARNING =
  'The journal holds no writes, so no idempotency key is known. That is right for a new or idle login. ' +
  'Otherwise stop eppq, and check journal.directory or journal.url';

/** A search through all entries may take this long. */
const READER_TIMEOUT_MS = 60_000;
/** Shown in `pg_stat_activity`, after "eppq". */
const READER_CONNECTION_NAME = 'visitor';
const CHECK_TIMEOUT_MS = 5000;

export type JournalSettings = { directory: string; retentionDays?: number } & (
  { url?: undefined } | { url: string; failoverMs: number }
);

/** Access to every login's journal without its lock, for commands that read entries or close one. */
export interface JournalReader {
  /** The directory or the database address, for messages. */
  location: string;
  /** The logins that have a journal, configured or not. */
  logins(): Promise<string[]>;
  /**
   * Runs `work` on a login's journal, or resolves with `undefined` if the login has none. It never creates a journal,
   * since the file might then belong to another user than the service's.
   */
  withJournal<T>(login: string, work: (journal: Journal) => Promise<T>): Promise<T | undefined>;
  close(): Promise<void>;
}

/**
 * Returns a login's lock, not yet claimed. A worker passes its `supervisor`. Any other process uses the journal as a
 * non-owner until it claims the lock.
 */
export async function loginLockOf(
  settings: JournalSettings,
  login: string,
  supervisor?: { id: string; name: string },
  knownMark?: JournalMark,
): Promise<LoginLock> {
  if (settings.url === undefined) {
    const { sqliteLoginLock } = await import('./sqlite/login-lock');
    return sqliteLoginLock(settings.directory, login, supervisor ? 'owner' : 'non-owner', knownMark);
  }
  const { PostgresLoginLock } = await import('./postgres/login-lock');
  return new PostgresLoginLock(
    settings,
    login,
    supervisor ?? { id: 'direct', name: `${hostname()}:${process.pid}` },
    knownMark,
  );
}

export function openJournalReader(settings: JournalSettings): Promise<JournalReader> {
  return settings.url === undefined ? openSqliteReader(settings.directory) : openPostgresReader(settings);
}

/** Rejects with the reason if the journal cannot be read now. */
export async function checkJournalReadable(settings: JournalSettings): Promise<void> {
  const reader = await openJournalReader(settings);
  const logins = await resultWithin(CHECK_TIMEOUT_MS, reader.logins()).finally(() => reader.close());
  if (!logins) throw new Error(`The journal at ${reader.location} has not answered for ${CHECK_TIMEOUT_MS} ms`);
}

async function openSqliteReader(directory: string): Promise<JournalReader> {
  const { SqliteJournal } = await import('./sqlite/journal');
  return {
    location: directory,
    logins: () => Promise.resolve(directory).then(journalledLogins),
    async withJournal(login, work) {
      const journal = new SqliteJournal(directory, login, 'non-owner');
      return (await journal.exists()) ? work(journal).finally(() => journal.close()) : undefined;
    },
    close: () => Promise.resolve(),
  };
}

async function openPostgresReader(settings: {
  url: string;
  failoverMs: number;
  retentionDays?: number;
}): Promise<JournalReader> {
  const [{ Database }, { PostgresJournal }, { PostgresMark }] = await Promise.all([
    import('./postgres/database'),
    import('./postgres/journal'),
    import('./postgres/mark'),
  ]);
  const database = new Database(settings, READER_CONNECTION_NAME, READER_TIMEOUT_MS);
  return {
    location: database.address,
    logins: () =>
      database.query<{ login: string }>('SELECT login FROM eppq_logins ORDER BY login').then(
        (rows) => rows.map(({ login }) => login),
        (error: unknown) => Promise.reject(database.toJournalError(error)),
      ),
    async withJournal(login, work) {
      await new PostgresMark(login, settings.retentionDays)
        .loadAndVerify(database)
        .catch((error: unknown) => Promise.reject(database.toJournalError(error)));
      return work(new PostgresJournal(database, login));
    },
    close: () => database.close(),
  };
}

/**
 * Warns if the journal has no entries. A journal that was deleted together with its mark looks like a new one, and only
 * the operator knows which it is.
 */
export async function warnIfEmpty(journal: Journal, log: Pick<Log, 'warn'>): Promise<void> {
  // A read error is ignored here, because the next use of the journal reports it.
  const latest = await journal.find({ limit: 1 }).catch(() => undefined);
  if (latest?.length === 0) log.warn(EMPTY_JOURNAL_WARNING);
}
