import { availableParallelism } from 'node:os';
import { deferred, unlessAborted } from '../../util/waiting';

/**
 * Limits how many workers load their code at the same time. Hundreds at once would take the CPU from the workers that
 * are serving, and would load so slowly that they were killed as hung.
 */
export class StartLimiter {
  private readonly waiting = new Set<() => void>();
  private readonly loading = new Set<() => void>();

  constructor(private readonly maxLoading = 2 * availableParallelism()) {}

  /**
   * Waits until a worker may start. Resolves with the function to call once that worker has loaded or exited, or with
   * `undefined` if the signal aborts first.
   */
  async acquire(signal: AbortSignal): Promise<(() => void) | undefined> {
    const { promise, resolve: begin } = deferred();
    const release = () => {
      this.waiting.delete(begin);
      this.loading.delete(begin);
      this.startWaiting();
    };
    this.waiting.add(begin);
    this.startWaiting();
    await unlessAborted(promise, signal).catch(() => undefined);
    if (!signal.aborted) return release;
    release();
    return undefined;
  }

  private startWaiting(): void {
    for (const begin of this.waiting) {
      if (this.loading.size >= this.maxLoading) return;
      this.waiting.delete(begin);
      this.loading.add(begin);
      begin();
    }
  }
}
