import type { Permit } from '../../util/permit';
import { sharedAbort } from '../../util/signals';
import { pause } from '../../util/waiting';
import { isLeftBehind, journalFile } from '../paths';
import { LEAVE_WITHIN_MS, type JournalMark, type Obstacle, type LoginLock } from '../login-lock';
import { OwnerJournal } from './owner-journal';
import type { Connection } from './connection';
import { Database, type SharedSettings } from './database';
import { PostgresJournal } from './journal';
import { Lease } from './lease';
import { evictIfStuck, type Holder, isStillTerm, signOff, tryLock } from './advisory-lock';
import { PostgresMark } from './mark';
import { checkReceipt } from './receipt';

/** A free lock does not prove that its last holder is dead: it may only have lost its connection. */
const GRACE_MS = LEAVE_WITHIN_MS + 500;

/** A login's lock in PostgreSQL, and the journal that is written through the session which holds it. */
export class PostgresLoginLock implements LoginLock {
  private readonly losing = sharedAbort();
  readonly lost: AbortSignal = this.losing.signal;
  readonly journal: OwnerJournal;
  private readonly database: Database;
  private readonly entryMark: PostgresMark;
  private held?: { connection: Connection; term: number; lease: Lease };
  private claiming?: Promise<Obstacle | undefined>;
  private lookedForStuckAt = performance.now();
  private isEnding = false;

  /** A session that has claimed nothing only reads, and needs no permit. */
  readonly permit: Permit = {
    isValid: () => this.held?.lease.isValid() ?? true,
    renewal: async () => this.held?.lease.renewal(),
  };

  constructor(
    private readonly settings: SharedSettings & { directory: string; retentionDays?: number },
    private readonly login: string,
    private readonly holder: Holder,
    known?: JournalMark,
  ) {
    this.database = new Database(settings, login);
    this.entryMark = new PostgresMark(login, settings.retentionDays, known?.entry);
    this.journal = new OwnerJournal(this.database, login, () => this.held?.connection ?? this.database, this.entryMark);
  }

  mark(): JournalMark {
    return { entry: this.entryMark.current };
  }

  check(): Promise<void> {
    return this.journal.check();
  }

  async claim(): Promise<Obstacle | undefined> {
    const obstacle = await (this.claiming ??= this.tryToClaim().catch((error: unknown) => this.unusable(error)));
    if (obstacle) this.claiming = undefined;
    return this.lost.aborted ? this.unusable(this.held?.connection.ended.reason) : obstacle;
  }

  async end({ heir, signal = AbortSignal.abort() }: { heir?: string; signal?: AbortSignal } = {}): Promise<void> {
    await this.claiming;
    await this.journal.close();
    // Stores the mark. A fault is for the next owner to report.
    if (this.held) await this.check().catch(() => undefined);
    this.isEnding = true;
    const { held, database, login } = this;
    // If this fails, the next owner waits a moment longer.
    if (held) await signOff(held.connection, login, held.term, heir).catch(() => undefined);
    await held?.connection.close();
    await this.journal.handTo(new PostgresJournal(database, login), signal);
    await database.close();
  }

  private async tryToClaim(): Promise<Obstacle | undefined> {
    const { settings, login } = this;
    if (isLeftBehind(settings.directory, login)) {
      const file = journalFile(settings.directory, login);
      const reason = `${file} holds keys that PostgreSQL lacks: run eppq journal move`;
      return { state: 'no-journal', reason, lacksKeys: true };
    }
    const connection = await this.database.connect();
    const elsewhere = await checkReceipt(connection, settings.directory, login);
    if (elsewhere) return { state: 'no-journal', reason: elsewhere, lacksKeys: true };
    const attempt = await tryLock(connection, login, this.holder).catch((error: unknown) => {
      connection.end(error);
      throw error;
    });
    // A standby reads it too: were the tables dropped, it would get a new lock and see a first start.
    await this.entryMark.recall(connection).catch((error: unknown) => {
      connection.end(error);
      throw error;
    });
    if (!attempt.isTaken) {
      await this.lookForStuckOwner(connection);
      return { state: 'standby', reason: `${attempt.owner ?? 'another process'} owns it` };
    }
    this.hold(connection, attempt.term);
    if (!attempt.wasLeftInOrder) await pause(GRACE_MS, this.lost);
    return undefined;
  }

  private hold(connection: Connection, term: number): void {
    const lose = () => this.isEnding || this.losing.abort(this.database.fault(connection.ended.reason));
    connection.ended.addEventListener('abort', lose);
    if (connection.ended.aborted) lose();
    const lease = new Lease(async () => {
      if (!(await isStillTerm(connection, this.login, term))) throw new Error('another process has taken the login');
    }, connection.ended);
    lease.keep().catch((error: unknown) => connection.end(error));
    this.held = { connection, term, lease };
  }

  /** Seldom, because it makes the server list every lock. */
  private async lookForStuckOwner(connection: Connection): Promise<void> {
    const { failoverMs } = this.settings;
    if (performance.now() - this.lookedForStuckAt < failoverMs / 2) return;
    this.lookedForStuckAt = performance.now();
    await evictIfStuck(connection, this.login, failoverMs);
  }

  private unusable(cause: unknown): Obstacle {
    return { state: 'no-journal', reason: this.database.fault(cause).message };
  }
}
