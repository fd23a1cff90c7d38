import type { Log } from '../util/log';
import { messageOf } from '../util/values';
import { backoff } from '../util/waiting';
import type { RateLimiter } from './rate-limiter';
import { logIn, LoginRefused } from './log-in';
import { LOCKOUT_MS, type PasswordState } from './password-state';
import type { Session } from './session';
import type { SessionSettings } from './settings';

const FIRST_RETRY_MS = 500;
const MAX_RETRY_MS = 30_000;
const DOUBTFUL_WAITS_MS = [10_000, 60_000];
/** A session that ends sooner, with less done, counts as a failure: a registry that drops each one is not hammered. */
const STABLE_AFTER = { ms: 1000, answers: 10 };

/** Logs in, and knows how long to wait before doing so again. */
export class SessionOpener {
  private notBefore = 0;
  private failures = 0;
  private doubtfulRefusals = 0;
  private briefSessions = 0;

  constructor(
    private readonly settings: SessionSettings,
    private readonly passwords: PasswordState,
    private readonly rateLimiter: RateLimiter,
    private readonly log: Log,
  ) {}

  get waitMs(): number {
    return Math.max(0, this.notBefore - performance.now());
  }

  /** A new session, or the reason why there is none. `held`: how many the login has already. */
  async attempt(held: number, signal: AbortSignal): Promise<Session | string> {
    const { settings, passwords, rateLimiter, log } = this;
    if (passwords.barredForMs > 0) return this.fail('the registry refused the password', held);
    try {
      const session = await logIn({ settings, passwords, rateLimiter, log, signal });
      log.info(`Logged in to ${settings.host}:${settings.port} as ${settings.login}`);
      this.failures = 0;
      if (held + 1 === settings.sessions) this.doubtfulRefusals = 0;
      return session;
    } catch (error) {
      if (signal.aborted) return messageOf(error);
      const ground = error instanceof LoginRefused ? error.ground : 'other';
      if (ground === 'other') return this.fail(messageOf(error), held);
      const waitMs = (ground === 'doubtful' ? DOUBTFUL_WAITS_MS[this.doubtfulRefusals++] : undefined) ?? LOCKOUT_MS;
      // Beside a session that works, a 2501 is most likely the limit, and must not keep that one from being replaced.
      if (ground === 'doubtful' && held > 0) return this.fail(messageOf(error), held, waitMs);
      await passwords.bar(waitMs);
      return this.fail(messageOf(error), held);
    }
  }

  /** The end of a session makes room at the registry, so any wait for that is over. */
  sessionEnded({ openedAt, answers }: Session, wasPlanned: boolean): void {
    const isBrief = !wasPlanned && Date.now() - openedAt < STABLE_AFTER.ms && answers < STABLE_AFTER.answers;
    this.briefSessions = isBrief ? this.briefSessions + 1 : 0;
    this.waitFor(this.briefSessions > 1 ? backoff(this.briefSessions - 1, 20, 2 * STABLE_AFTER.ms) : 0);
  }

  async pardon(): Promise<void> {
    await this.passwords.pardon();
    this.waitFor(0);
  }

  private fail(reason: string, held: number, waitMs?: number): string {
    const { barredForMs } = this.passwords;
    this.waitFor(barredForMs || (waitMs ?? backoff(++this.failures, FIRST_RETRY_MS, MAX_RETRY_MS)));
    const news = `${held > 0 ? `Staying at ${held} of ${this.settings.sessions} sessions` : 'Down'}: ${reason}`;
    if (barredForMs === 0) this.log.warn(news);
    else
      this.log.error(
        `${news}. To protect the account, the next try is in ${Math.ceil(barredForMs / 1000)} s or on SIGHUP`,
      );
    return reason;
  }

  private waitFor(ms: number): void {
    this.notBefore = performance.now() + ms;
  }
}
