import type { Log } from '../util/log';
import { messageOf } from '../util/values';
import { backoff } from '../util/waiting';
import { logIn, LoginRefused } from './log-in';
import { LOCKOUT_MS, type PasswordState } from './password-state';
import type { RateLimiter } from './rate-limiter';
import type { Session } from './session';
import type { SessionSettings } from './settings';

const FIRST_RETRY_MS = 500;
const MAX_RETRY_MS = 30_000;
/** The waits after the first and the second 2501 that may mean a wrong password. A third brings the full lockout. */
const DOUBTFUL_WAITS_MS = [10_000, 60_000];
/**
 * A session that ends sooner, and with fewer answers, counts as a failure. This keeps eppq from reconnecting in a tight
 * loop to a registry that drops every session.
 */
const STABLE_AFTER = { ms: 1000, answers: 10 };

/** Opens sessions, and decides how long to wait before the next attempt. */
export class SessionOpener {
  private notBefore = 0;
  private failures = 0;
  private doubtfulRefusals = 0;
  private shortSessions = 0;

  constructor(
    private readonly settings: SessionSettings,
    private readonly passwords: PasswordState,
    private readonly rateLimiter: RateLimiter,
    private readonly log: Log,
  ) {}

  get waitMs(): number {
    return Math.max(0, this.notBefore - performance.now());
  }

  /** Returns a new session, or the reason why there is none. `openCount` is how many sessions the login has already. */
  async attempt(openCount: number, signal: AbortSignal): Promise<Session | string> {
    const { settings, passwords, rateLimiter, log } = this;
    if (passwords.lockoutMs > 0) return this.fail('the registry refused the password', openCount);
    try {
      const session = await logIn({ settings, passwords, rateLimiter, log, signal });
      log.info(`Logged in to ${settings.host}:${settings.port} as ${settings.login}`);
      this.failures = 0;
      if (openCount + 1 === settings.sessions) this.doubtfulRefusals = 0;
      return session;
    } catch (error) {
      if (signal.aborted) return messageOf(error);
      const ground = error instanceof LoginRefused ? error.kind : 'other';
      if (ground === 'other') return this.fail(messageOf(error), openCount);
      const waitMs = (ground === 'doubtful' ? DOUBTFUL_WAITS_MS[this.doubtfulRefusals++] : undefined) ?? LOCKOUT_MS;
      // While another session works, a 2501 most likely means the session limit. A lockout would keep that session from
      // being replaced.
      if (ground === 'doubtful' && openCount > 0) return this.fail(messageOf(error), openCount, waitMs);
      await passwords.lockOut(waitMs);
      return this.fail(messageOf(error), openCount);
    }
  }

  /**
   * Resets the wait, since an ended session frees a place at the registry. Repeated short sessions bring a back-off.
   */
  sessionEnded({ openedAt, answers }: Session, wasPlanned: boolean): void {
    const isShort = !wasPlanned && Date.now() - openedAt < STABLE_AFTER.ms && answers < STABLE_AFTER.answers;
    this.shortSessions = isShort ? this.shortSessions + 1 : 0;
    this.delayNextAttempt(this.shortSessions > 1 ? backoff(this.shortSessions - 1, 20, 2 * STABLE_AFTER.ms) : 0);
  }

  async clearLockout(): Promise<void> {
    await this.passwords.clearLockout();
    this.delayNextAttempt(0);
  }

  private fail(reason: string, openCount: number, waitMs?: number): string {
    const { lockoutMs: barredForMs } = this.passwords;
    this.delayNextAttempt(barredForMs || (waitMs ?? backoff(++this.failures, FIRST_RETRY_MS, MAX_RETRY_MS)));
    const message = `${openCount > 0 ? `Staying at ${openCount} of ${this.settings.sessions} sessions` : 'Down'}: ${reason}`;
    if (barredForMs === 0) this.log.warn(message);
    else
      this.log.error(
        `${message}. To protect the account, the next try is in ${Math.ceil(barredForMs / 1000)} s or on SIGHUP`,
      );
    return reason;
  }

  private delayNextAttempt(ms: number): void {
    this.notBefore = performance.now() + ms;
  }
}
