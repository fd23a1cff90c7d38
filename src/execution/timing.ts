import type { Timing } from '../epp/operation';
import { DAY_MS, parseTime } from '../epp/response/dates';

/** A registry's servers, and so its dates and its greeting, may disagree by this much. */
export const CLOCK_SLACK_MS = 60_000;

/** An object's date may come from a slow clock or be in the wrong zone, so only one this old rules a write out. */
const SURELY_EARLIER_MS = DAY_MS;

/** From a write's first attempt until now, on one clock. */
export interface Span {
  from: number;
  to: number;
}

/**
 * Places a registry's date by the registry's own clock. Ours is a second opinion, because some greetings carry a
 * canned date or one in the wrong zone.
 */
export function placeDate(date: string | undefined, registry: Span, local: Span): Timing {
  const moment = parseTime(date ?? '');
  if (moment === undefined) return 'unclear';
  const byRegistry = placeIn(registry, moment);
  const byLocal = placeIn(local, moment);
  if (byRegistry === 'future') return byLocal === 'during' ? 'during' : 'unclear';
  return byRegistry === 'before' && byLocal === 'during' ? 'unclear' : byRegistry;
}

function placeIn({ from, to }: Span, moment: number): Timing | 'future' {
  // A date in whole seconds stands for any moment in that second.
  const latest = moment % 1000 === 0 ? moment + 999 : moment;
  if (moment > to + CLOCK_SLACK_MS) return 'future';
  if (latest >= from) return 'during';
  return latest < from - SURELY_EARLIER_MS ? 'before' : 'unclear';
}
