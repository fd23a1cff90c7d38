import { EventEmitter, once } from 'node:events';
import type { Permit } from '../../util/permit';
import { pause, unlessAborted } from '../../util/waiting';
import { LEAVE_WITHIN_MS } from '../login-lock';

const RENEW_EVERY_MS = 500;

/**
 * Proof that this process owned a login a moment ago. A lease runs from when its confirming query was sent, so it ends
 * no later than `LEAVE_WITHIN_MS` after another process can have taken the lock, even if this one was suspended
 * meanwhile.
 */
export class Lease implements Permit {
  private readonly renewals = new EventEmitter().setMaxListeners(0);
  private startedAt = { monotonic: -Infinity, wall: -Infinity };
  private wakeUp = new AbortController();

  /** `confirm` rejects, and `ended` aborts, once this process is no longer the owner. */
  constructor(
    private readonly confirm: () => Promise<void>,
    private readonly ended: AbortSignal,
  ) {}

  /**
   * Uses two clocks, because the monotonic clock stops while a machine is suspended, and the wall clock can be set
   * back.
   */
  isValid(): boolean {
    const { monotonic, wall } = this.startedAt;
    return Math.max(performance.now() - monotonic, Date.now() - wall) < LEAVE_WITHIN_MS;
  }

  /** Renews the lease at once, and resolves when that is done. */
  async renewal(): Promise<void> {
    this.wakeUp.abort();
    await once(this.renewals, 'renewed', { signal: this.ended });
  }

  /** Renews the lease until ownership ends, and then rejects with the cause. */
  async renewUntilLost(): Promise<never> {
    for (;;) {
      const startedAt = { monotonic: performance.now(), wall: Date.now() };
      await unlessAborted(this.confirm(), this.ended);
      this.startedAt = startedAt;
      this.wakeUp = new AbortController();
      this.renewals.emit('renewed');
      await pause(startedAt.monotonic + RENEW_EVERY_MS - performance.now(), this.wakeUp.signal, this.ended);
    }
  }
}
