import { availableParallelism } from 'node:os';
import { deferred, unlessAborted } from '../util/waiting';

/**
 * Lets only a few children load their code at a time. Hundreds at once would starve those that serve, and would all
 * take so long that they were killed as hung.
 */
export class Starts {
  private readonly waiting = new Set<() => void>();
  private readonly loading = new Set<() => void>();

  constructor(private readonly atOnce = 2 * availableParallelism()) {}

  /** Resolves in its turn, or when the signal aborts. Call what it gives once the child has loaded or ended. */
  async turn(signal: AbortSignal): Promise<() => void> {
    const { promise, resolve: begin } = deferred();
    this.waiting.add(begin);
    this.admit();
    await unlessAborted(promise, signal).catch(() => this.waiting.delete(begin));
    return () => {
      this.loading.delete(begin);
      this.admit();
    };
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
