import type { Frame } from '../epp/frame';
import type { Response } from '../epp/response/response';
import { CODES } from '../epp/result-codes';
import { pollFrame } from '../epp/service/poll';
import type { RateLimiter } from './rate-limiter';
import { LostAnswer } from './connection';
import type { PooledSession } from './pooled-session';

interface SlotOwner {
  rateLimiter: RateLimiter;
  closing: AbortSignal;
  onMessagesWaiting(): void;
  replaceOlderThan(time: number): void;
}

/** The right to send one frame on one session. */
export class SessionSlot {
  private wasUsed = false;
  private holdsAllowance = true;

  constructor(
    readonly pooledSession: PooledSession,
    private readonly lender: SlotOwner,
  ) {}

  get registryTime(): number {
    return this.pooledSession.session.clock.now();
  }

  /** Rejects only with `LostAnswer`. */
  async send(frame: Frame, transactionId?: string): Promise<Response> {
    this.wasUsed = true;
    const response = await this.pooledSession.session.send(frame, transactionId);
    if (response.queue) this.lender.onMessagesWaiting();
    return response;
  }

  /**
   * A 2002 may mean that the login has lapsed, and then the command was not carried out. It is the registry's real
   * answer if the session logged in after the command was first tried, or if the session still answers a poll.
   */
  async throwIfLapsed({ code }: Response, firstTriedAt: number): Promise<void> {
    if (code !== CODES.useError || this.pooledSession.session.openedAt > firstTriedAt || (await this.isLoggedIn()))
      return;
    this.lender.replaceOlderThan(firstTriedAt);
    throw new LostAnswer('the registry answered 2002, so the login may have lapsed', 'unwritten');
  }

  releaseAllowance(): void {
    if (this.holdsAllowance) this.lender.rateLimiter.release(this.wasUsed);
    this.holdsAllowance = false;
  }

  /** A poll request needs a login, unlike a hello, and changes nothing. */
  private async isLoggedIn(): Promise<boolean> {
    const { rateLimiter, closing } = this.lender;
    // The poll is a second frame, and the first one's reservation could keep it waiting for ever.
    this.releaseAllowance();
    const answer = await rateLimiter.pace(closing, () => this.send(pollFrame)).catch(() => undefined);
    return answer !== undefined && answer.code !== CODES.useError && this.pooledSession.session.isOpen;
  }
}
