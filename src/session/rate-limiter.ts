import type { Notes } from '../util/notes';
import { isRecord, toList } from '../util/values';
import { deferred, unlessAborted } from '../util/waiting';

export interface RateLimit {
  commands: number;
  perMs: number;
}

/** Spending is noted this often in a window, so a restart forfeits at most this part of it. */
const NOTES_PER_WINDOW = 10;

/**
 * Keeps a login's frames within its rate limit. A frame counts from when it is allowed until `perMs` after its
 * answer: it reached the registry somewhere in between, so no delay on the way can crowd a window there.
 */
export class RateLimiter {
  /** When each answered frame stops counting, earliest first. */
  private readonly expiries: number[] = [];
  private readonly waiting = new Set<() => void>();
  private readonly blockSize: number;
  private blockStarts: number[] = [];
  private reserved = 0;
  private everReserved = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly limit: RateLimit | undefined,
    private readonly notes: Notes,
    private readonly onRoom: () => void,
  ) {
    this.blockSize = Math.ceil((limit?.commands ?? 0) / NOTES_PER_WINDOW);
  }

  /** Counts what an earlier process may have sent: each block of frames as if it had left at the last moment. */
  async recall(): Promise<void> {
    if (!this.limit) return;
    const note = await this.notes.read('allowance');
    if (!isRecord(note) || typeof note.blockSize !== 'number') return;
    this.blockStarts = toList(note.blockStarts).map(Number);
    for (const end of [...this.blockStarts.slice(1), Date.now()]) {
      const expiry = performance.now() + this.limit.perMs - Math.max(0, Date.now() - end);
      for (let frame = 0; frame < note.blockSize; frame++) this.expiries.push(expiry);
    }
  }

  /** Takes room for one frame, if there is any. `release` must follow. */
  reserve(): boolean {
    return this.waiting.size === 0 && this.takeRoom();
  }

  release(wasSent: boolean): void {
    if (!this.limit) return;
    this.reserved--;
    if (wasSent) this.expiries.push(performance.now() + this.limit.perMs);
    this.admit();
  }

  /** For the session's own frames, which go before any request's. */
  async pace<T>(signal: AbortSignal, send: () => Promise<T>): Promise<T> {
    const admitted = deferred();
    this.waiting.add(admitted.resolve);
    this.admit();
    try {
      await unlessAborted(admitted.promise, signal);
      return await send();
    } finally {
      if (!this.waiting.delete(admitted.resolve)) this.release(true);
      this.onRoom();
    }
  }

  private admit(): void {
    for (const waiter of this.waiting) {
      if (!this.takeRoom()) return;
      this.waiting.delete(waiter);
      waiter();
    }
  }

  private takeRoom(): boolean {
    if (!this.limit) return true;
    const now = performance.now();
    while ((this.expiries[0] ?? Infinity) < now) this.expiries.shift();
    if (this.expiries.length + this.reserved >= this.limit.commands) {
      if (this.expiries[0] !== undefined) this.wakeIn(this.expiries[0] - now);
      return false;
    }
    this.reserved++;
    if (this.everReserved++ % this.blockSize === 0) this.noteBlock();
    return true;
  }

  private wakeIn(ms: number): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.admit();
      this.onRoom();
    }, Math.ceil(ms)).unref();
  }

  private noteBlock(): void {
    this.blockStarts = [...this.blockStarts.slice(-NOTES_PER_WINDOW), Date.now()];
    void this.notes.write('allowance', { blockSize: this.blockSize, blockStarts: this.blockStarts });
  }
}
