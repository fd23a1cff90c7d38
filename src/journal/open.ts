// Chooses between the two journals. Each is loaded only where it is used.
import { hostname } from 'node:os';
import { within } from '../util/waiting';
import type { Journal } from './journal';
import { journalledLogins } from './paths';
import type { JournalMark, LoginLock } from './login-lock';

/** A search through all entries may take this long. */
const VISITOR_PATIENCE_MS = 60_000;
const TRY_PATIENCE_MS = 5000;

export type JournalSettings = { directory: string; retentionDays?: number } & (
  { url?: undefined } | { url: string; failoverMs: number }
);

/** Every login's journal, for those who only look, or close an entry. */
export interface JournalReader {
  /** For people. */
  place: string;
  /** Those that have a journal, configured or not. */
  logins(): Promise<string[]>;
  /** Nothing if the login has none. Opening would make it, perhaps as another user than the service's. */
  visit<T>(login: string, work: (journal: Journal) => Promise<T>): Promise<T | undefined>;
  close(): Promise<void>;
}

/** A supervisor's child names its supervisor. Any other process is a visitor until it claims the login. */
export async function loginLockOf(
  settings: JournalSettings,
  login: string,
  supervisor?: { id: string; name: string },
  known?: JournalMark,
): Promise<LoginLock> {
  if (settings.url === undefined) {
    const { sqliteLoginLock } = await import('./sqlite/login-lock');
    return sqliteLoginLock(settings.directory, login, supervisor ? 'owner' : 'visitor', known);
  }
  const { PostgresLoginLock } = await import('./postgres/login-lock');
  return new PostgresLoginLock(
    settings,
    login,
    supervisor ?? { id: 'direct', name: `${hostname()}:${process.pid}` },
    known,
  );
}

export function openJournalReader(settings: JournalSettings): Promise<JournalReader> {
  return settings.url === undefined ? sqliteArchive(settings.directory) : postgresArchive(settings);
}

/** Rejects with the reason if the journal cannot be read now. */
export async function tryJournal(settings: JournalSettings): Promise<void> {
  const archive = await openJournalReader(settings);
  const logins = await within(TRY_PATIENCE_MS, archive.logins()).finally(() => archive.close());
  if (!logins) throw new Error(`The journal at ${archive.place} has not answered for ${TRY_PATIENCE_MS} ms`);
}

async function sqliteArchive(directory: string): Promise<JournalReader> {
  const { SqliteJournal } = await import('./sqlite/journal');
  return {
    place: directory,
    logins: () => Promise.resolve(directory).then(journalledLogins),
    async visit(login, work) {
      const journal = new SqliteJournal(directory, login, 'visitor');
      return (await journal.exists()) ? work(journal).finally(() => journal.close()) : undefined;
    },
    close: () => Promise.resolve(),
  };
}

async function postgresArchive(settings: {
  url: string;
  failoverMs: number;
  retentionDays?: number;
}): Promise<JournalReader> {
  const [{ Database }, { PostgresJournal }, { PostgresMark }] = await Promise.all([
    import('./postgres/database'),
    import('./postgres/journal'),
    import('./postgres/mark'),
  ]);
  const database = new Database(settings, 'visitor', VISITOR_PATIENCE_MS);
  return {
    place: database.address,
    logins: () =>
      database.query<{ login: string }>('SELECT login FROM eppq_logins ORDER BY login').then(
        (rows) => rows.map(({ login }) => login),
        (error: unknown) => Promise.reject(database.fault(error)),
      ),
    async visit(login, work) {
      await new PostgresMark(login, settings.retentionDays)
        .recallAndVerify(database)
        .catch((error: unknown) => Promise.reject(database.fault(error)));
      return work(new PostgresJournal(database, login));
    },
    close: () => database.close(),
  };
}
