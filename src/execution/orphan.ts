import { interpret } from '../epp/interpret';
import type { Write } from '../epp/operation';
import type { Entry } from '../journal/journal';
import { pause } from '../util/waiting';
import { accountOf, type Context, dialectOf } from './context';
import type { LostAttempt } from './settle';
import { type Strikes, STRIKES_TO_GIVE_UP, STRIKES_TO_ISOLATE } from './strikes';

const STAND_ASIDE_MS = 3000;

/** The write of a journal entry that is no longer in memory, or the reason why it cannot be judged. */
export async function writeOf(
  { settings, link }: Context,
  entry: Entry,
  strikes: Strikes,
  signal: AbortSignal,
): Promise<Write | string> {
  if (entry.account !== accountOf(settings)) return `it was sent as ${entry.account}, another account`;
  if (strikes.against(entry.id) >= STRIKES_TO_GIVE_UP) return 'settling it keeps killing the worker';
  const { instruction } = interpret(entry.command, entry.data);
  const write = instruction?.plan(dialectOf(await link.agreement(signal), settings));
  if (write?.kind !== 'write') return 'this version of eppq cannot read its request';
  // The IDN mapping of a character can change, as that of the capital sharp s has.
  if (entry.subjects.some((subject) => /^(domain|host):/.test(subject) && !write.subjects.includes(subject)))
    return 'this version of eppq maps its name to another one';

  // A request that kills the worker does so at once, and must not have this write blamed for it.
  if (strikes.against(entry.id) >= STRIKES_TO_ISOLATE) await pause(STAND_ASIDE_MS, signal);
  return { ...write, judge: (...facts) => strikes.watch(entry.id, () => write.judge(...facts)) };
}

/** The last attempt of a write that an earlier process left unfinished. */
export function orphanedAttempt({ settings }: Context, entry: Entry): LostAttempt {
  // That process gave the command up when it died, or when its time-out struck, whichever came first.
  const timedOutAt = (entry.attempts.at(-1)?.time ?? entry.time) + settings.commandTimeoutMs;
  // In a shared journal that date proves nothing: it is by another host's clock, and a slow commit delays the frame.
  const ageMs = settings.permit ? 0 : Math.max(0, Date.now() - timedOutAt);
  return { kind: 'lost', loss: 'running', reason: 'the worker ended before its answer came', ageMs };
}
