import type { SearchLogin } from '../../config/search';

/** Search's part of a login's rate limit. As in the login itself, a frame counts until a window after its answer. */
export class Share {
  private readonly frames: number;
  private readonly windowMs: number;
  private readonly expiries: number[] = [];
  private inFlight = 0;

  constructor(limit: SearchLogin['rateLimit'], percent: number) {
    const part = limit ? (limit.commands * percent) / 100 : Infinity;
    this.frames = Math.max(1, Math.floor(part));
    // Less than a frame in a window is one frame in a longer window.
    this.windowMs = limit ? limit.perMs / Math.min(1, part) : 0;
  }

  /** How long it is at least until a frame may be sent. */
  waitMs(now = performance.now()): number {
    while ((this.expiries[0] ?? Infinity) <= now) this.expiries.shift();
    if (this.expiries.length + this.inFlight < this.frames) return 0;
    return (this.expiries[0] ?? now + this.windowMs) - now;
  }

  reserve(): void {
    this.inFlight++;
  }

  release(wasSent: boolean, now = performance.now()): void {
    this.inFlight--;
    if (wasSent) this.expiries.push(now + this.windowMs);
  }
}
