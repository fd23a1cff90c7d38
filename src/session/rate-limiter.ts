import type { Notes } from '../util/notes';
import { isRecord, toList } from '../util/values';
import { deferred, unlessAborted } from '../util/waiting';

export interface RateLimit {
  commands: number;
  perMs: number;
}

/**
 * Usage is stored in the journal this many times in a window, so a restart wastes at most one such share of the limit.
 */
const BLOCKS_PER_WINDOW = 10;

/**
 * Keeps a login's frames within its rate limit. A frame counts from its reservation until `perMs` after its answer. It
 * reached the registry at some time in between, so no network delay can put too many frames into one of the registry's
 * windows.
 */
export class RateLimiter {
  /** When each answered frame stops counting, earliest first. */
  private readonly expiries: number[] = [];
  private readonly waiting = new Set<() => void>();
  /** Usage is stored in blocks of this many frames, with the time at which each block began. */
  private readonly blockSize: number;
  private blockStarts: number[] = [];
  private reserved = 0;
  private totalReserved = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly limit: RateLimit | undefined,
    private readonly notes: Notes,
    private readonly onCapacity: () => void,
  ) {
    this.blockSize = Math.ceil((limit?.commands ?? 0) / BLOCKS_PER_WINDOW);
  }

  /**
   * Loads what an earlier process may have sent, from the note named `allowance`. Each block of frames counts as if it
   * had been sent at the last possible moment.
   */
  async restore(): Promise<void> {
    if (!this.limit) return;
    const note = await this.notes.read('allowance');
    if (!isRecord(note) || typeof note.blockSize !== 'number') return;
    this.blockStarts = toList(note.blockStarts).map(Number);
    for (const end of [...this.blockStarts.slice(1), Date.now()]) {
      const expiry = performance.now() + this.limit.perMs - Math.max(0, Date.now() - end);
      for (let frame = 0; frame < note.blockSize; frame++) this.expiries.push(expiry);
    }
  }

  /** Reserves capacity for one frame, if there is any. A successful call must be followed by `release`. */
  reserve(): boolean {
    return this.waiting.size === 0 && this.tryReserve();
  }

  release(wasSent: boolean): void {
    if (!this.limit) return;
    this.reserved--;
    if (wasSent) this.expiries.push(performance.now() + this.limit.perMs);
    this.admitWaiters();
  }

  /**
   * Waits for capacity, then runs `send`. It is for login, logout and keep-alive frames, which go before any request.
   */
  async pace<T>(signal: AbortSignal, send: () => Promise<T>): Promise<T> {
    const admitted = deferred();
    this.waiting.add(admitted.resolve);
    this.admitWaiters();
    try {
      await unlessAborted(admitted.promise, signal);
      return await send();
    } finally {
      if (!this.waiting.delete(admitted.resolve)) this.release(true);
      this.onCapacity();
    }
  }

  private admitWaiters(): void {
    for (const waiter of this.waiting) {
      if (!this.tryReserve()) return;
      this.waiting.delete(waiter);
      waiter();
    }
  }

  private tryReserve(): boolean {
    if (!this.limit) return true;
    const now = performance.now();
    while ((this.expiries[0] ?? Infinity) < now) this.expiries.shift();
    if (this.expiries.length + this.reserved >= this.limit.commands) {
      if (this.expiries[0] !== undefined) this.wakeIn(this.expiries[0] - now);
      return false;
    }
    this.reserved++;
    if (this.totalReserved++ % this.blockSize === 0) this.saveBlock();
    return true;
  }

  private wakeIn(ms: number): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.admitWaiters();
      this.onCapacity();
    }, Math.ceil(ms)).unref();
  }

  private saveBlock(): void {
    this.blockStarts = [...this.blockStarts.slice(-BLOCKS_PER_WINDOW), Date.now()];
    void this.notes.write('allowance', { blockSize: this.blockSize, blockStarts: this.blockStarts });
  }
}
