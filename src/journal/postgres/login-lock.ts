import type { SendPermit } from '../../util/permit';
import { sharedAbortController } from '../../util/signals';
import { pause } from '../../util/waiting';
import {
  type ClaimFailure,
  type JournalMark,
  type LoginLock,
  type ReleaseOptions,
  STOP_SENDING_WITHIN_MS,
} from '../login-lock';
import { hasUnmovedJournal, journalFile } from '../paths';
import { evictIfStuck, isCurrentTerm, type LockHolder, recordRelease, tryLock } from './advisory-lock';
import type { Connection } from './connection';
import { Database, type SharedSettings } from './database';
import { PostgresJournal } from './journal';
import { Lease } from './lease';
import { PostgresMark } from './mark';
import { OwnerJournal } from './owner-journal';
import { checkReceipt } from './receipt';

/**
 * The wait after taking a lock that was not released cleanly. Its last holder may only have lost its database
 * connection, and still be sending to the registry.
 */
const GRACE_MS = STOP_SENDING_WITHIN_MS + 500;

/** A login's lock in PostgreSQL, and the journal that is written through the session which holds it. */
export class PostgresLoginLock implements LoginLock {
  private readonly losing = sharedAbortController();
  readonly lost: AbortSignal = this.losing.signal;
  readonly journal: OwnerJournal;
  private readonly database: Database;
  private readonly entryMark: PostgresMark;
  private held?: { connection: Connection; term: number; lease: Lease };
  private claiming?: Promise<ClaimFailure | undefined>;
  private stuckCheckAt = performance.now();
  private isEnding = false;

  /**
   * Valid until the lock is claimed, because a process without the lock sends only reads. After that it follows the
   * lease.
   */
  readonly permit: SendPermit = {
    isValid: () => this.held?.lease.isValid() ?? true,
    renewNow: async () => this.held?.lease.renewNow(),
  };

  constructor(
    private readonly settings: SharedSettings & { directory: string; retentionDays?: number },
    private readonly login: string,
    private readonly holder: LockHolder,
    knownMark?: JournalMark,
  ) {
    this.database = new Database(settings, login);
    this.entryMark = new PostgresMark(login, settings.retentionDays, knownMark?.entry);
    this.journal = new OwnerJournal(this.database, login, () => this.held?.connection ?? this.database, this.entryMark);
  }

  mark(): JournalMark {
    return { entry: this.entryMark.current };
  }

  check(): Promise<void> {
    return this.journal.check();
  }

  async claim(): Promise<ClaimFailure | undefined> {
    const failure = await (this.claiming ??= this.tryToClaim().catch((error: unknown) => this.journalFailure(error)));
    if (failure) this.claiming = undefined;
    return this.lost.aborted ? this.journalFailure(this.held?.connection.ended.reason) : failure;
  }

  async end({ successor, signal = AbortSignal.abort() }: ReleaseOptions = {}): Promise<void> {
    await this.claiming;
    await this.journal.close();
    // The check stores the mark. If it fails, the next owner reports the problem.
    if (this.held) await this.check().catch(() => undefined);
    this.isEnding = true;
    const { held, database, login } = this;
    // If this fails, the next owner waits a moment longer.
    if (held) await recordRelease(held.connection, login, held.term, successor).catch(() => undefined);
    await held?.connection.close();
    await this.journal.storePendingOutcomes(new PostgresJournal(database, login), signal);
    await database.close();
  }

  private async tryToClaim(): Promise<ClaimFailure | undefined> {
    const { settings, login } = this;
    if (hasUnmovedJournal(settings.directory, login)) {
      const file = journalFile(settings.directory, login);
      const reason = `${file} holds keys that PostgreSQL lacks: run eppq journal move`;
      return { state: 'no-journal', reason, lacksKeys: true };
    }
    const connection = await this.database.connect();
    const wrongDatabase = await checkReceipt(connection, settings.directory, login);
    if (wrongDatabase) return { state: 'no-journal', reason: wrongDatabase, lacksKeys: true };
    const attempt = await tryLock(connection, login, this.holder).catch((error: unknown) => {
      connection.end(error);
      throw error;
    });
    // A standby loads the mark too. Otherwise, if the tables were dropped, it would get a new lock and take that for a
    // first start.
    await this.entryMark.load(connection).catch((error: unknown) => {
      connection.end(error);
      throw error;
    });
    if (!attempt.isTaken) {
      await this.evictStuckOwner(connection);
      return { state: 'standby', reason: `${attempt.owner ?? 'another process'} owns it` };
    }
    this.startLease(connection, attempt.term);
    if (!attempt.wasReleasedCleanly) await pause(GRACE_MS, this.lost);
    return undefined;
  }

  private startLease(connection: Connection, term: number): void {
    const lose = () => this.isEnding || this.losing.abort(this.database.toJournalError(connection.ended.reason));
    connection.ended.addEventListener('abort', lose);
    if (connection.ended.aborted) lose();
    const lease = new Lease(async () => {
      if (!(await isCurrentTerm(connection, this.login, term))) throw new Error('another process has taken the login');
    }, connection.ended);
    lease.renewUntilLost().catch((error: unknown) => connection.end(error));
    this.held = { connection, term, lease };
  }

  /** Evicts a stuck owner. It runs seldom, because the query makes the server list every lock. */
  private async evictStuckOwner(connection: Connection): Promise<void> {
    const { failoverMs } = this.settings;
    if (performance.now() - this.stuckCheckAt < failoverMs / 2) return;
    this.stuckCheckAt = performance.now();
    await evictIfStuck(connection, this.login, failoverMs);
  }

  private journalFailure(cause: unknown): ClaimFailure {
    return { state: 'no-journal', reason: this.database.toJournalError(cause).message };
  }
}
