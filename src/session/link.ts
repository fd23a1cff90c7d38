import { EventEmitter, once } from 'node:events';
import type { Agreement } from '../epp/service/login';
import type { Log } from '../util/log';
import type { Notes } from '../util/notes';
import { sharedAbort } from '../util/signals';
import { deferred, pause, unlessAborted } from '../util/waiting';
import { Admission } from './admission';
import { Allowance } from './allowance';
import { Loan } from './loan';
import { PasswordKeeper } from './password';
import { Seat } from './seat';
import type { Session } from './session';
import type { SessionSettings } from './settings';
import { type Ticket, Turns } from './turns';

/** `connecting`: at the start, and after the last session ended. Only a failure to log in makes a login `down`. */
export type LinkState = { name: 'connecting' | 'up' | 'closed' } | { name: 'down'; reason: string };

/** Keeps one login's sessions open, and lends out the room on them. */
export class Link extends EventEmitter<{ state: [LinkState]; messagesWaiting: []; sessionLost: [] }> {
  state: LinkState = { name: 'connecting' };

  /** The one that was lent longest ago comes first. */
  private readonly seats = new Set<Seat>();
  private readonly turns = new Turns<Loan>({ lend: () => this.lend(), takeBack: (loan) => this.takeBack(loan) });
  private readonly allowance: Allowance;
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
    this.allowance = new Allowance(settings.rateLimit, notes, () => this.turns.dispatch());
  }

  get sessions(): number {
    return this.seats.size;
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
    for (const { session } of this.seats) session.abandon(reason);
  }

  async whenDown(): Promise<void> {
    while (this.state.name !== 'down') await once(this, 'state');
  }

  /** What the latest login agreed on. Waits for the first. */
  async agreement(signal: AbortSignal): Promise<Agreement> {
    return (this.latest ?? (await unlessAborted(this.firstLogin.promise, signal))).agreement;
  }

  /** The registry's time, as well as we know it. */
  registryTime(): number {
    return this.latest?.clock.now() ?? Date.now();
  }

  /** Waits for room on a session, through any outage, until the signal aborts. */
  withSession<T>(ticket: Ticket, signal: AbortSignal, use: (loan: Loan) => Promise<T>): Promise<T> {
    return this.turns.take(ticket, signal, use);
  }

  /** One step at a time, so a wrong password is offered once, and a session has left before its successor comes. */
  private async run(): Promise<void> {
    const { settings, notes, allowance, log, seats } = this;
    const { signal } = this.closing;
    const admission = new Admission(settings, await PasswordKeeper.load(settings, notes), allowance, log);
    await allowance.recall();
    while (!signal.aborted) {
      this.nap = new AbortController();
      const due = [...seats].find(({ isDue }) => isDue);
      const waitMs = seats.size < settings.sessions ? admission.waitMs : Infinity;
      if (this.isPardoned) await admission.pardon().then(() => (this.isPardoned = false));
      else if (waitMs === 0) await this.addSession(admission);
      else if (due) await due.leave();
      else await pause(waitMs, signal, this.nap.signal);
    }
    const held = [...seats];
    await Promise.all(held.map((seat) => seat.leave()));
    if (held.length > 0) log.info('Logged out');
    this.enter({ name: 'closed' });
  }

  private async addSession(admission: Admission): Promise<void> {
    const { settings, seats, closing } = this;
    const session = await admission.attempt(seats.size, closing.signal);
    if (typeof session === 'string') {
      if (seats.size === 0 && !closing.signal.aborted) this.enter({ name: 'down', reason: session });
      return;
    }
    const share = Math.min(1, ++this.opened / settings.sessions);
    const seat = new Seat(session, settings, share, this.allowance, () => this.nap.abort());
    seats.add(seat);
    void session.closed.then((reason) => {
      seats.delete(seat);
      admission.sessionEnded(session, seat.isDue);
      this.nap.abort();
      if (closing.signal.aborted) return;
      if (!seat.isDue) {
        this.log.warn(`A session ended: ${reason}`);
        this.emit('sessionLost');
      }
      if (seats.size === 0) this.enter({ name: 'connecting' });
    });
    this.latest = session;
    this.firstLogin.resolve(session);
    if (this.state.name !== 'up') this.enter({ name: 'up' });
    this.turns.dispatch();
  }

  private lend(): Loan | undefined {
    let idlest: Seat | undefined;
    for (const seat of this.seats) if (seat.hasRoom && seat.load < (idlest?.load ?? Infinity)) idlest = seat;
    if (!idlest || !this.allowance.reserve()) return undefined;
    this.seats.delete(idlest);
    this.seats.add(idlest);
    idlest.occupy();
    return new Loan(idlest, {
      allowance: this.allowance,
      closing: this.closing.signal,
      onMessagesWaiting: () => this.emit('messagesWaiting'),
      replaceOlderThan: (time) => this.seats.forEach((seat) => seat.session.openedAt <= time && seat.spend()),
    });
  }

  private takeBack(loan: Loan): void {
    loan.seat.vacate();
    loan.releaseAllowance();
  }

  private enter(state: LinkState): void {
    this.state = state;
    this.emit('state', state);
  }
}
