/**
 * A cache with one time-to-live and a maximum size. The oldest entry is both the first to expire and the first evicted.
 */
export class Cache<Value> {
  private readonly entries = new Map<string, { value: Value; expiry: number }>();

  constructor(
    private readonly ttlMs: number,
    private readonly capacity: number,
  ) {}

  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    return entry && entry.expiry > performance.now() ? entry.value : undefined;
  }

  set(key: string, value: Value): void {
    const now = performance.now();
    this.entries.delete(key);
    this.entries.set(key, { value, expiry: now + this.ttlMs });
    for (const [oldest, { expiry }] of this.entries) {
      if (expiry > now && this.entries.size <= this.capacity) return;
      this.entries.delete(oldest);
    }
  }
}
