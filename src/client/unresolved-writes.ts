import type { Reply } from '../epp/reply';

const MAX_REMEMBERED = 10_000;

interface Doubt {
  /** Until when a copy of the write, sent by an earlier call, can still be carried out. */
  liveUntil: number;
}

/** The writes last enqueued, or reported `unknown`. Asking again must not turn one into a failure without proof. */
export class UnresolvedWrites {
  private readonly byKey = new Map<string, Doubt>();

  about(registry: string, key: string | undefined): Doubt | undefined {
    return key === undefined ? undefined : this.byKey.get(`${registry} ${key}`);
  }

  note({ outcome, registry, idempotencyKey }: Reply, liveUntil = 0): void {
    if (outcome === 'unknown') this.remember(registry, idempotencyKey, liveUntil);
  }

  remember(registry: string, idempotencyKey: string | undefined, liveUntil: number): void {
    if (idempotencyKey === undefined) return;
    const earlier = this.about(registry, idempotencyKey)?.liveUntil ?? 0;
    this.byKey.set(`${registry} ${idempotencyKey}`, { liveUntil: Math.max(earlier, liveUntil) });
    const [oldest = ''] = this.byKey.keys();
    if (this.byKey.size > MAX_REMEMBERED) this.byKey.delete(oldest);
  }
}
