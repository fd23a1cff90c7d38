import type { VerifyContext, Timing } from '../operation';
import { DAY_MS, parseTime } from '../response/dates';

/** Some registries report only the day, which reads as its midnight in UTC or in their own zone. */
export function isWholeDay(date: string): boolean {
  return /:(00|15|30|45):00\.000Z$/.test(date);
}

/** Like `when`, but a whole day is before the write only if it had ended by then. */
export function timingOf(date: string | undefined, { when }: VerifyContext): Timing {
  if (date === undefined) return 'unclear';
  const start = parseTime(date);
  if (start === undefined || !isWholeDay(date)) return when(date);
  if (when(date) === 'during') return 'during';
  return when(new Date(start + DAY_MS).toISOString()) === 'before' ? 'before' : 'unclear';
}
