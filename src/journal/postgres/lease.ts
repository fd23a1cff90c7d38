import { EventEmitter, once } from 'node:events';
import type { SendPermit } from '../../util/permit';
import { pause, unlessAborted } from '../../util/waiting';
import { STOP_SENDING_WITHIN_MS } from '../login-lock';

const RENEW_EVERY_MS = 500;

/**
 * Lets this process send for `STOP_SENDING_WITHIN_MS` after it began its last successful ownership check. A new owner
 * waits longer than that before it sends, so the two never overlap, even if this process was suspended meanwhile.
 */
export class Lease implements SendPermit {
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
    return Math.max(performance.now() - monotonic, Date.now() - wall) < STOP_SENDING_WITHIN_MS;
  }

  /** Renews the lease at once, and resolves when that is done. */
  async renewNow(): Promise<void> {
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
