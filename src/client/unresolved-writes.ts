import type { Reply } from '../epp/reply';

const MAX_REMEMBERED = 10_000;

interface UnresolvedWrite {
  /** The time until which a copy of the write that an earlier call sent can still be carried out. */
  liveUntil: number;
}

/**
 * Remembers the most recent writes that were enqueued or reported as `unknown`. If the caller repeats such a write and
 * gets no answer, the reply must stay `unknown` instead of becoming `unsent`.
 */
export class UnresolvedWrites {
  private readonly byKey = new Map<string, UnresolvedWrite>();

  find(registry: string, key: string | undefined): UnresolvedWrite | undefined {
    return key === undefined ? undefined : this.byKey.get(`${registry} ${key}`);
  }

  rememberIfUnknown({ outcome, registry, idempotencyKey }: Reply, liveUntil = 0): void {
    if (outcome === 'unknown') this.remember(registry, idempotencyKey, liveUntil);
  }

  remember(registry: string, idempotencyKey: string | undefined, liveUntil: number): void {
    if (idempotencyKey === undefined) return;
    const earlier = this.find(registry, idempotencyKey)?.liveUntil ?? 0;
    this.byKey.set(`${registry} ${idempotencyKey}`, { liveUntil: Math.max(earlier, liveUntil) });
    const [oldest = ''] = this.byKey.keys();
    if (this.byKey.size > MAX_REMEMBERED) this.byKey.delete(oldest);
  }
}
