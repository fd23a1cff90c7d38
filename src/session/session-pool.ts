import { EventEmitter, once } from 'node:events';
import type { NegotiatedServices } from '../epp/service/login';
import type { Log } from '../util/log';
import type { Notes } from '../util/notes';
import { sharedAbort } from '../util/signals';
import { deferred, pause, unlessAborted } from '../util/waiting';
import { SessionOpener } from './session-opener';
import { RateLimiter } from './rate-limiter';
import { SessionSlot } from './session-slot';
import { PasswordState } from './password-state';
import { PooledSession } from './pooled-session';
import type { Session } from './session';
import type { SessionSettings } from './settings';
import { type Priority, PriorityScheduler } from './priority-scheduler';

/** `connecting`: at the start, and after the last session ended. Only a failure to log in makes a login `down`. */
export type PoolState = { name: 'connecting' | 'up' | 'closed' } | { name: 'down'; reason: string };

/** Keeps one login's sessions open, and lends out the room on them. */
export class SessionPool extends EventEmitter<{ state: [PoolState]; messagesWaiting: []; sessionLost: [] }> {
  state: PoolState = { name: 'connecting' };

  /** The one that was lent longest ago comes first. */
  private readonly pooled = new Set<PooledSession>();
  private readonly scheduler = new PriorityScheduler<SessionSlot>({
    lend: () => this.lend(),
    takeBack: (slot) => this.takeBack(slot),
  });
  private readonly rateLimiter: RateLimiter;
  private readonly closing = sharedAbort();
  private readonly firstLogin = deferred<Session>();
  private latest?: Session;
  private opened = 0;
  private nap = new AbortController();
  private isPardoned = false;
  private running?: Promise<void>;

  constructor(
    private readonly settings: SessionSettings,
    private readonly notes: Notes,
    private readonly log: Log,
  ) {
    super();
    this.rateLimiter = new RateLimiter(settings.rateLimit, notes, () => this.scheduler.dispatch());
  }

  get sessions(): number {
    return this.pooled.size;
  }

  open(): void {
    this.running ??= this.run();
  }

  /** Tries again at once, even after a refused password. */
  retryNow(): void {
    this.isPardoned = true;
    this.nap.abort();
  }

  /** Lets the commands in flight finish, then logs out. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.running;
  }

  /** Hangs up on whatever is still in flight. */
  abandon(reason: string): void {
    this.closing.abort();
    for (const { session } of this.pooled) session.abandon(reason);
  }

  async whenDown(): Promise<void> {
    while (this.state.name !== 'down') await once(this, 'state');
  }

  /** What the latest login agreed on. Waits for the first. */
  async agreement(signal: AbortSignal): Promise<NegotiatedServices> {
    return (this.latest ?? (await unlessAborted(this.firstLogin.promise, signal))).agreement;
  }

  /** The registry's time, as well as we know it. */
  registryTime(): number {
    return this.latest?.clock.now() ?? Date.now();
  }

  /** Waits for room on a session, through any outage, until the signal aborts. */
  withSession<T>(priority: Priority, signal: AbortSignal, use: (slot: SessionSlot) => Promise<T>): Promise<T> {
    return this.scheduler.take(priority, signal, use);
  }

  /** One step at a time, so a wrong password is offered once, and a session has left before its successor comes. */
  private async run(): Promise<void> {
    const { settings, notes, rateLimiter, log, pooled } = this;
    const { signal } = this.closing;
    const opener = new SessionOpener(settings, await PasswordState.load(settings, notes), rateLimiter, log);
    await rateLimiter.recall();
    while (!signal.aborted) {
      this.nap = new AbortController();
      const due = [...pooled].find(({ isDue }) => isDue);
      const waitMs = pooled.size < settings.sessions ? opener.waitMs : Infinity;
      if (this.isPardoned) await opener.pardon().then(() => (this.isPardoned = false));
      else if (waitMs === 0) await this.addSession(opener);
      else if (due) await due.leave();
      else await pause(waitMs, signal, this.nap.signal);
    }
    const held = [...pooled];
    await Promise.all(held.map((pooledSession) => pooledSession.leave()));
    if (held.length > 0) log.info('Logged out');
    this.enter({ name: 'closed' });
  }

  private async addSession(opener: SessionOpener): Promise<void> {
    const { settings, pooled, closing } = this;
    const session = await opener.attempt(pooled.size, closing.signal);
    if (typeof session === 'string') {
      if (pooled.size === 0 && !closing.signal.aborted) this.enter({ name: 'down', reason: session });
      return;
    }
    const share = Math.min(1, ++this.opened / settings.sessions);
    const pooledSession = new PooledSession(session, settings, share, this.rateLimiter, () => this.nap.abort());
    pooled.add(pooledSession);
    void session.closed.then((reason) => {
      pooled.delete(pooledSession);
      opener.sessionEnded(session, pooledSession.isDue);
      this.nap.abort();
      if (closing.signal.aborted) return;
      if (!pooledSession.isDue) {
        this.log.warn(`A session ended: ${reason}`);
        this.emit('sessionLost');
      }
      if (pooled.size === 0) this.enter({ name: 'connecting' });
    });
    this.latest = session;
    this.firstLogin.resolve(session);
    if (this.state.name !== 'up') this.enter({ name: 'up' });
    this.scheduler.dispatch();
  }

  private lend(): SessionSlot | undefined {
    let idlest: PooledSession | undefined;
    for (const pooledSession of this.pooled)
      if (pooledSession.hasRoom && pooledSession.load < (idlest?.load ?? Infinity)) idlest = pooledSession;
    if (!idlest || !this.rateLimiter.reserve()) return undefined;
    this.pooled.delete(idlest);
    this.pooled.add(idlest);
    idlest.occupy();
    return new SessionSlot(idlest, {
      rateLimiter: this.rateLimiter,
      closing: this.closing.signal,
      onMessagesWaiting: () => this.emit('messagesWaiting'),
      replaceOlderThan: (time) =>
        this.pooled.forEach((pooledSession) => pooledSession.session.openedAt <= time && pooledSession.spend()),
    });
  }

  private takeBack(slot: SessionSlot): void {
    slot.pooledSession.vacate();
    slot.releaseAllowance();
  }

  private enter(state: PoolState): void {
    this.state = state;
    this.emit('state', state);
  }
}
