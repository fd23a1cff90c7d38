import { parseCommand } from '../catalog/parse-command';
import type { Write } from '../epp/operation';
import type { Entry } from '../journal/journal';
import { pause } from '../util/waiting';
import { accountOf, type LoginContext } from './login-context';
import type { LostAttempt } from './settlement';
import { type CrashCounter, CRASHES_TO_GIVE_UP, CRASHES_TO_ISOLATE } from './crash-counter';
import { dialectOf } from '../catalog/negotiate';

const STAND_ASIDE_MS = 3000;

/** The write of a journal entry that is no longer in memory, or the reason why it cannot be judged. */
export async function writeOf(
  { settings, pool }: LoginContext,
  entry: Entry,
  crashes: CrashCounter,
  signal: AbortSignal,
): Promise<Write | string> {
  if (entry.account !== accountOf(settings)) return `it was sent as ${entry.account}, another account`;
  if (crashes.against(entry.id) >= CRASHES_TO_GIVE_UP) return 'settling it keeps killing the worker';
  const { parsed } = parseCommand(settings.catalog, entry.command, entry.data);
  const write = parsed?.plan(dialectOf(await pool.agreement(signal), settings));
  if (write?.kind !== 'write') return 'this version of eppq cannot read its request';
  // The IDN mapping of a character can change, as that of the capital sharp s has.
  if (entry.subjects.some((subject) => /^(domain|host):/.test(subject) && !write.subjects.includes(subject)))
    return 'this version of eppq maps its name to another one';

  // A request that kills the worker does so at once, and must not have this write blamed for it.
  if (crashes.against(entry.id) >= CRASHES_TO_ISOLATE) await pause(STAND_ASIDE_MS, signal);
  return { ...write, verify: (...facts) => crashes.watch(entry.id, () => write.verify(...facts)) };
}

/** The last attempt of a write that an earlier process left unfinished. */
export function orphanedAttempt({ settings }: LoginContext, entry: Entry): LostAttempt {
  // That process gave the command up when it died, or when its time-out struck, whichever came first.
  const timedOutAt = (entry.attempts.at(-1)?.time ?? entry.time) + settings.commandTimeoutMs;
  // In a shared journal that date proves nothing: it is by another host's clock, and a slow commit delays the frame.
  const ageMs = settings.permit ? 0 : Math.max(0, Date.now() - timedOutAt);
  return { kind: 'lost', loss: 'running', reason: 'the worker ended before its answer came', ageMs };
}
