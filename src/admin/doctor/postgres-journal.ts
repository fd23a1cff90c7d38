import { countUnsettled, JournalLoss, NewerFormat } from '../../journal/journal';
import { hasUnmovedJournal, journalFile } from '../../journal/paths';
import { Database, type SharedSettings } from '../../journal/postgres/database';
import { PostgresJournal } from '../../journal/postgres/journal';
import { PostgresMark } from '../../journal/postgres/mark';
import { checkReceipt } from '../../journal/postgres/receipt';
import { TimeoutError } from '../../util/waiting';
import { causedBy, type CauseRule, failed, failedWith, warning } from './finding';
import { type Inspection, workingJournalFinding } from './journal';

const UNREACHABLE = 'PostgreSQL is down, or journal.url is wrong';

const CAUSES: CauseRule[] = [
  [/ECONNREFUSED|ENOTFOUND|EAI_AGAIN|starting up|shutting down/, UNREACHABLE],
  [causedBy(TimeoutError), UNREACHABLE],
  [/no encryption/, 'the server may want TLS: add sslmode=verify-full to journal.url, or correct its pg_hba.conf'],
  [/database .* does not exist/, "correct the database's name in journal.url, or make it"],
  [/password|pg_hba|role /, "correct the user and password in journal.url, or the server's pg_hba.conf"],
  [/certificate|SSL/i, 'correct sslmode and sslrootcert in journal.url'],
  [/permission denied|no schema/, 'the user in journal.url must own the database, or have a schema in it'],
  [/too many|remaining connection/, "raise the server's max_connections"],
  [causedBy(JournalLoss), 'the journal has lost entries, and no write is sent until they are restored or given up'],
  [/read-only/, 'the database takes no writes: look at default_transaction_read_only'],
  [causedBy(NewerFormat), 'a newer eppq has used the journal'],
];

const SERVER_FACTS_QUERY = `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
                      pg_is_in_recovery() AS "isReplica", current_setting('fsync')::boolean AS syncs,
                      current_setting('synchronous_standby_names') = ''
                        AND EXISTS (SELECT FROM pg_stat_replication) AS "replicasLag"`;

/** Checks that the PostgreSQL journal is reachable, complete and writable, and that its commits are durable. */
export async function inspectPostgres(
  settings: SharedSettings & { directory: string; retentionDays?: number },
  login: string,
): Promise<Inspection> {
  const database = new Database(settings, 'doctor');
  const journal = new PostgresJournal(database, login);

  async function check() {
    const { unknown } = await countUnsettled(journal);
    const [facts = {}] = await database.query<Record<string, unknown>>(SERVER_FACTS_QUERY);
    const detail = `PostgreSQL ${String(facts.version)} at ${database.address}`;
    if (facts.isReplica) return failed(`${detail} is a replica`, 'journal.url must lead to the primary');
    if (hasUnmovedJournal(settings.directory, login))
      return failed(
        `${detail} answers, but ${journalFile(settings.directory, login)} has not been moved`,
        'run eppq journal move',
      );
    const receiptProblem = await checkReceipt(database, settings.directory, login);
    if (receiptProblem) return failed(`${detail} lacks keys`, receiptProblem);
    await new PostgresMark(login, settings.retentionDays).loadAndVerify(database);
    await journal.check();
    if (!facts.syncs) return warning(`${detail} has fsync off`, 'after a power cut, writes could be repeated');
    if (facts.replicasLag)
      return warning(`${detail} has no synchronous replica`, 'after a promotion, writes could be repeated');
    return workingJournalFinding(detail, unknown);
  }

  return {
    finding: await check().catch((error: unknown) => failedWith(error, CAUSES, "look at PostgreSQL's log")),
    notes: {
      read: (name) => journal.readNote(name),
      write: (name, value) => journal.writeNote(name, value).catch(() => undefined),
    },
    close: () => database.close(),
  };
}
