/** Every entry lives equally long, so the oldest is both the first to expire and the one to make room. */
export class Cache<Value> {
  private readonly entries = new Map<string, { value: Value; expiry: number }>();

  constructor(
    private readonly lifeMs: number,
    private readonly capacity: number,
  ) {}

  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    return entry && entry.expiry > performance.now() ? entry.value : undefined;
  }

  set(key: string, value: Value): void {
    const now = performance.now();
    this.entries.delete(key);
    this.entries.set(key, { value, expiry: now + this.lifeMs });
    for (const [oldest, { expiry }] of this.entries) {
      if (expiry > now && this.entries.size <= this.capacity) return;
      this.entries.delete(oldest);
    }
  }
}
