import { availableParallelism } from 'node:os';
import { deferred, unlessAborted } from '../../util/waiting';

/**
 * Lets only a few children load their code at a time. Hundreds at once would starve those that serve, and would all
 * take so long that they were killed as hung.
 */
export class StartLimiter {
  private readonly waiting = new Set<() => void>();
  private readonly loading = new Set<() => void>();

  constructor(private readonly atOnce = 2 * availableParallelism()) {}

  /** Resolves with what to call once the child has loaded or ended, or with nothing if the signal aborts first. */
  async turn(signal: AbortSignal): Promise<(() => void) | undefined> {
    const { promise, resolve: begin } = deferred();
    const end = () => {
      this.waiting.delete(begin);
      this.loading.delete(begin);
      this.admit();
    };
    this.waiting.add(begin);
    this.admit();
    await unlessAborted(promise, signal).catch(() => undefined);
    if (!signal.aborted) return end;
    end();
    return undefined;
  }

  private admit(): void {
    for (const begin of this.waiting) {
      if (this.loading.size >= this.atOnce) return;
      this.waiting.delete(begin);
      this.loading.add(begin);
      begin();
    }
  }
}
