import { helloFrame } from '../epp/frame';
import { deferred, pause } from '../util/waiting';
import type { RateLimiter } from './rate-limiter';
import type { Session } from './session';
import type { PoolSettings } from './settings';

const LOGOUT_PATIENCE_MS = 5000;

/** One session in a pool: how much more it can take, and when it is due to be replaced. */
export class PooledSession {
  /** Commands that are in flight, or about to be. */
  load = 0;
  private commandsLeft: number;
  private isOld = false;
  private isLeaving = false;
  private readonly drained = deferred();
  private readonly ended = new AbortController();

  /** `share` shortens its life, so that sessions which start together do not end together. */
  constructor(
    readonly session: Session,
    private readonly settings: PoolSettings,
    share: number,
    private readonly rateLimiter: RateLimiter,
    private readonly onDue: () => void,
  ) {
    this.commandsLeft = Math.ceil((settings.maxSessionCommands ?? Infinity) * share);
    void session.closed.then(() => this.ended.abort());
    void this.keepAlive();
    if (settings.maxSessionMs !== undefined) void this.age(settings.maxSessionMs * share);
  }

  get hasRoom(): boolean {
    return this.session.isOpen && !this.isLeaving && this.commandsLeft > 0 && this.load < this.settings.pipeline;
  }

  /** An old session serves on until its turn to be replaced comes; a spent one does not. */
  get isDue(): boolean {
    return this.isOld || this.commandsLeft <= 0;
  }

  occupy(): void {
    this.load++;
    if (--this.commandsLeft === 0) this.onDue();
  }

  vacate(): void {
    if (--this.load === 0 && this.isLeaving) this.drained.resolve();
  }

  /** Takes no further command. Those in flight still get their answers. */
  spend(): void {
    this.commandsLeft = 0;
    this.onDue();
  }

  async leave(): Promise<void> {
    this.isLeaving = true;
    if (this.load > 0) await this.drained.promise;
    const patience = setTimeout(() => this.session.abandon('logged out'), LOGOUT_PATIENCE_MS);
    await this.rateLimiter.pace(this.ended.signal, () => this.session.logOut()).catch(() => undefined);
    clearTimeout(patience);
    this.session.abandon('logged out');
  }

  private async age(ms: number): Promise<void> {
    await pause(ms, this.ended.signal);
    this.isOld = true;
    this.onDue();
  }

  private async keepAlive(): Promise<void> {
    const { session, settings, ended } = this;
    const isIdle = () => this.hasRoom && this.load === 0 && session.idleMs >= settings.keepaliveMs;
    const hello = async () => {
      if (!isIdle()) return;
      this.occupy();
      await session.send(helloFrame).finally(() => this.vacate());
    };
    while (!ended.signal.aborted) {
      const remainingMs = settings.keepaliveMs - session.idleMs;
      await pause(remainingMs > 0 ? remainingMs : settings.keepaliveMs, ended.signal);
      // A failure closes the session, which is all that anyone needs to know of it.
      if (isIdle()) await this.rateLimiter.pace(ended.signal, hello).catch(() => undefined);
    }
  }
}
