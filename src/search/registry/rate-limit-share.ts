import type { SearchLogin } from '../../config/search';

/**
 * Limits search to a percentage of a login's rate limit. As in the login's own limiter, a frame counts until one window
 * after its answer.
 */
export class RateLimitShare {
  private readonly frames: number;
  private readonly windowMs: number;
  private readonly expiries: number[] = [];
  private inFlight = 0;

  constructor(limit: SearchLogin['rateLimit'], percent: number) {
    const allowedFrames = limit ? (limit.commands * percent) / 100 : Infinity;
    this.frames = Math.max(1, Math.floor(allowedFrames));
    // If the share is less than one frame for each window, allow one frame in a proportionally longer window.
    this.windowMs = limit ? limit.perMs / Math.min(1, allowedFrames) : 0;
  }

  /** Returns the minimum time until another frame may be sent. */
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
