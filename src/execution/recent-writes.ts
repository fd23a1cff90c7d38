import type { RecentWrites } from '../epp/operation';
import type { Entry } from '../journal/journal';
import { backoff, pause } from '../util/waiting';
import type { ExecutionSettings } from './login-context';

const FIRST_RETRY_MS = 200;
const MAX_RETRY_MS = 4000;

/** Whether the entry's frame changed something at the registry. */
export function wasApplied({ result, attempts }: Entry): boolean {
  return attempts.length > 0 && (result?.outcome === 'done' || result?.outcome === 'pending');
}

/** The time from which the registry's reads are sure to show all these writes. */
export function visibleAt(entries: Entry[], readLagMs: number): number {
  return Math.max(0, ...entries.map(({ settledAt = 0 }) => settledAt + readLagMs));
}

/**
 * Gives a write's look-ups the recent writes that reads may not show yet. `entries` are those for the write's objects
 * that were settled within the last `readLagMs`, latest first.
 */
export function recentWrites(
  entries: Entry[],
  { readLagMs, registrarId }: ExecutionSettings,
  signal: AbortSignal,
): RecentWrites {
  const applied = readLagMs > 0 ? entries.filter(wasApplied).reverse() : [];
  const currentAt = visibleAt(applied, readLagMs);
  return {
    registrarId,
    to: (subject) =>
      applied
        .filter(({ subjects }) => subjects.includes(subject))
        .map(({ effect, attempts }) => ({ effect, registryTime: attempts[0]?.registryTime ?? 0 })),
    async readUntil(read, isCurrent) {
      for (let tries = 1; ; tries++) {
        const mayLag = Date.now() < currentAt;
        const answer = await read();
        if (!mayLag || isCurrent(answer)) return answer;
        await pause(Math.min(backoff(tries, FIRST_RETRY_MS, MAX_RETRY_MS), currentAt - Date.now()), signal);
        signal.throwIfAborted();
      }
    },
  };
}
