import { EventEmitter, once } from 'node:events';
import type { Permit } from '../../util/permit';
import { pause, unlessAborted } from '../../util/waiting';
import { LEAVE_WITHIN_MS } from '../login-lock';

const RENEW_EVERY_MS = 500;

/**
 * Proof that we owned a login a moment ago. It runs from when the question left, so it ends no later than
 * `LEAVE_WITHIN_MS` after anyone else can have taken the lock, however long this process was stopped meanwhile.
 */
export class Lease implements Permit {
  private readonly renewals = new EventEmitter().setMaxListeners(0);
  private asked = { monotonic: -Infinity, wall: -Infinity };
  private nap = new AbortController();

  /** `confirm` rejects, and `ended` aborts, once we are no longer the owner. */
  constructor(
    private readonly confirm: () => Promise<void>,
    private readonly ended: AbortSignal,
  ) {}

  /** By two clocks: the monotonic one stands still while a machine is suspended, and the other can be set back. */
  isValid(): boolean {
    const { monotonic, wall } = this.asked;
    return Math.max(performance.now() - monotonic, Date.now() - wall) < LEAVE_WITHIN_MS;
  }

  async renewal(): Promise<void> {
    this.nap.abort();
    await once(this.renewals, 'renewed', { signal: this.ended });
  }

  /** Rejects with what ended it. */
  async keep(): Promise<never> {
    for (;;) {
      const asked = { monotonic: performance.now(), wall: Date.now() };
      await unlessAborted(this.confirm(), this.ended);
      this.asked = asked;
      this.nap = new AbortController();
      this.renewals.emit('renewed');
      await pause(asked.monotonic + RENEW_EVERY_MS - performance.now(), this.nap.signal, this.ended);
    }
  }
}
