import type { Journal } from '../journal/journal';
import { notesIn } from '../journal/notes';
import { SessionPool } from '../session/session-pool';
import type { SessionSettings } from '../session/settings';
import type { Log } from '../util/log';
import type { Notes } from '../util/notes';
import type { LoginContext } from './login-context';
import { Executor } from './executor';
import type { ExecutionSettings } from './settings';
import { CrashCounter } from './crash-counter';
import { Unsettled } from './unsettled';

/** One login's sessions, journal and executor: all that lies behind the doors. */
export class Engine implements LoginContext {
  readonly notes: Notes;
  readonly pool: SessionPool;
  readonly unsettled: Unsettled;
  readonly executor: Executor;

  constructor(
    readonly settings: ExecutionSettings & SessionSettings,
    readonly journal: Journal,
    readonly log: Log,
    crashes = new CrashCounter(),
  ) {
    this.notes = notesIn(journal, log);
    this.pool = new SessionPool(settings, this.notes, log);
    this.unsettled = new Unsettled(this, crashes);
    this.executor = new Executor(this, this.unsettled);
  }

  /** Lets frames in flight finish, and logs out. What is unsettled stays in the journal. */
  async stop(): Promise<void> {
    await this.unsettled.stop();
    await this.pool.close();
  }
}
