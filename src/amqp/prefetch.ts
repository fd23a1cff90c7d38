export type Prefetch = Record<'normal' | 'bulk', number>;

interface Capacity {
  sessions: number;
  pipeline: number;
  maxCheckNames: number;
  rateLimit?: { commands: number; perMs: number };
}

/** Leaves work for the sessions while some requests wait for their objects. */
const SPARE = { normal: 32, bulk: 4 };
const MAX_WAITING_CHECKS = 500;
/** RabbitMQ closes the channel of a delivery that is held for 30 minutes, and a request may need several frames. */
const HELD_FOR_MS = 3 * 60_000;

/** One round of requests in flight and the next one ready. Any backlog stays in the broker. */
export function prefetchFor({ sessions, pipeline, maxCheckNames, rateLimit }: Capacity): Prefetch {
  const frames = 2 * sessions * pipeline;
  const busy = Math.max(frames, Math.min(frames * maxCheckNames, MAX_WAITING_CHECKS));
  const affordable = rateLimit ? Math.ceil((rateLimit.commands * HELD_FOR_MS) / rateLimit.perMs) : Infinity;
  return {
    normal: Math.min(busy + SPARE.normal, affordable),
    // Bulk gets only one turn in five while the other queue is busy.
    bulk: Math.min(busy + SPARE.bulk, Math.ceil(affordable / 5)),
  };
}
