import { interpret } from '../epp/interpret';
import type { Write } from '../epp/operation';
import type { Entry } from '../journal/journal';
import { pause } from '../util/waiting';
import { accountOf, type Context, dialectOf } from './context';
import { type Conclusion, settle } from './settle';
import { type Strikes, STRIKES_TO_GIVE_UP, STRIKES_TO_ISOLATE } from './strikes';

const STAND_ASIDE_MS = 3000;

/** Settles a write that an earlier process left unfinished. */
export async function settleOrphan(
  context: Context,
  entry: Entry,
  strikes: Strikes,
  signal: AbortSignal,
): Promise<Conclusion> {
  const { settings, link } = context;
  if (entry.account !== accountOf(settings)) return { undecidable: `it was sent as ${entry.account}, another account` };
  if (strikes.against(entry.id) >= STRIKES_TO_GIVE_UP) return { undecidable: 'settling it keeps killing the worker' };
  const { instruction } = interpret(entry.command, entry.data);
  const write = instruction?.plan(dialectOf(await link.agreement(signal), settings));
  if (write?.kind !== 'write') return { undecidable: 'this version of eppq cannot read its request' };
  // The IDN mapping of a character can change, as that of the capital sharp s has.
  if (entry.subjects.some((subject) => /^(domain|host):/.test(subject) && !write.subjects.includes(subject)))
    return { undecidable: 'this version of eppq maps its name to another one' };

  // That process gave the command up when it died, or when its time-out struck, whichever came first.
  const timedOutAt = (entry.attempts.at(-1)?.time ?? entry.time) + settings.commandTimeoutMs;
  // In a shared journal that date proves nothing: it is by another host's clock, and a slow commit delays the frame.
  const ageMs = settings.permit ? 0 : Math.max(0, Date.now() - timedOutAt);
  const doubt = { kind: 'lost', loss: 'running', reason: 'the worker ended before its answer came', ageMs } as const;
  // A request that kills the worker does so at once, and must not have this write blamed for it.
  if (strikes.against(entry.id) >= STRIKES_TO_ISOLATE) await pause(STAND_ASIDE_MS, signal);
  const judge: Write['judge'] = (...facts) => strikes.watch(entry.id, () => write.judge(...facts));
  return settle(context, entry, { ...write, judge }, doubt, signal);
}
