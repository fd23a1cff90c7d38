import { type Frame, newTransactionId } from '../epp/frame';
import { parseTime } from '../epp/response/dates';
import { dataOf, type Response } from '../epp/response/response';
import { greeting } from '../epp/service/hello';
import { type NegotiatedServices, logoutFrame } from '../epp/service/login';
import type { Connection } from './connection';

/** The registry's time as of its last greeting, moved on by our monotonic clock. */
export class RegistryClock {
  private reading?: { registry: number; local: number };

  set(response: Response): void {
    const registry = parseTime(dataOf(response, greeting)?.svDate ?? '');
    if (registry !== undefined) this.reading = { registry, local: performance.now() };
  }

  /** A little behind the registry's own clock, never ahead: the greeting was dated before it travelled. */
  now(): number {
    return this.reading ? Math.floor(this.reading.registry + performance.now() - this.reading.local) : Date.now();
  }
}

/** A connection that is logged in. */
export class Session {
  readonly closed: Promise<string>;
  readonly openedAt = Date.now();
  answers = 0;
  private lastUsed = performance.now();

  constructor(
    private readonly connection: Connection,
    readonly agreement: NegotiatedServices,
    readonly clock: RegistryClock,
  ) {
    this.closed = connection.closed;
  }

  get isOpen(): boolean {
    return this.connection.isOpen;
  }

  get idleMs(): number {
    return performance.now() - this.lastUsed;
  }

  /** Rejects only with `LostAnswer`. */
  async send(frame: Frame, transactionId = newTransactionId()): Promise<Response> {
    const response = await this.connection.exchange(frame, transactionId);
    this.lastUsed = performance.now();
    this.answers++;
    this.clock.set(response);
    return response;
  }

  async logOut(): Promise<void> {
    await this.send(logoutFrame);
  }

  abandon(reason: string): void {
    this.connection.close(reason);
  }
}
