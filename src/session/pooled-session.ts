import { helloFrame } from '../epp/frame';
import { deferred, pause } from '../util/waiting';
import type { RateLimiter } from './rate-limiter';
import type { Session } from './session';
import type { PoolSettings } from './settings';

const LOGOUT_TIMEOUT_MS = 5000;

/** One session in a pool. It tracks the session's load, keeps it alive, and says when it is due to be replaced. */
export class PooledSession {
  /** The number of commands that are in flight, or about to be. */
  load = 0;
  private commandsLeft: number;
  private isExpired = false;
  private isClosing = false;
  private readonly drained = deferred();
  private readonly ended = new AbortController();

  /** `limitFraction` scales down the session's limits, so that sessions which start together do not end together. */
  constructor(
    readonly session: Session,
    private readonly settings: PoolSettings,
    limitFraction: number,
    private readonly rateLimiter: RateLimiter,
    private readonly onNeedsReplacing: () => void,
  ) {
    this.commandsLeft = Math.ceil((settings.maxSessionCommands ?? Infinity) * limitFraction);
    void session.closed.then(() => this.ended.abort());
    void this.keepAlive();
    if (settings.maxSessionMs !== undefined) void this.expireAfter(settings.maxSessionMs * limitFraction);
  }

  get hasFreeSlot(): boolean {
    return this.session.isOpen && !this.isClosing && this.commandsLeft > 0 && this.load < this.settings.pipeline;
  }

  /**
   * Whether the session should be replaced. One that is past `maxSessionMs` takes commands until then; one that has no
   * commands left does not.
   */
  get needsReplacing(): boolean {
    return this.isExpired || this.commandsLeft <= 0;
  }

  acquire(): void {
    this.load++;
    if (--this.commandsLeft === 0) this.onNeedsReplacing();
  }

  release(): void {
    if (--this.load === 0 && this.isClosing) this.drained.resolve();
  }

  /** Stops taking commands, and asks to be replaced. Commands in flight still get their answers. */
  retire(): void {
    this.commandsLeft = 0;
    this.onNeedsReplacing();
  }

  /** Waits for the commands in flight, then logs out and closes the connection. */
  async close(): Promise<void> {
    this.isClosing = true;
    if (this.load > 0) await this.drained.promise;
    const timeout = setTimeout(() => this.session.abandon('logged out'), LOGOUT_TIMEOUT_MS);
    await this.rateLimiter.pace(this.ended.signal, () => this.session.logOut()).catch(() => undefined);
    clearTimeout(timeout);
    this.session.abandon('logged out');
  }

  private async expireAfter(ms: number): Promise<void> {
    await pause(ms, this.ended.signal);
    this.isExpired = true;
    this.onNeedsReplacing();
  }

  /** Sends a hello whenever the session has been idle for `keepaliveMs`. */
  private async keepAlive(): Promise<void> {
    const { session, settings, ended } = this;
    const isIdle = () => this.hasFreeSlot && this.load === 0 && session.idleMs >= settings.keepaliveMs;
    const hello = async () => {
      if (!isIdle()) return;
      this.acquire();
      await session.send(helloFrame).finally(() => this.release());
    };
    while (!ended.signal.aborted) {
      const remainingMs = settings.keepaliveMs - session.idleMs;
      await pause(remainingMs > 0 ? remainingMs : settings.keepaliveMs, ended.signal);
      // A failed hello closes the session, and the pool reacts to that, so the error itself can be ignored.
      if (isIdle()) await this.rateLimiter.pace(ended.signal, hello).catch(() => undefined);
    }
  }
}
