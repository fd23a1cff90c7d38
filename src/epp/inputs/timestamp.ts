import { normalisedText } from '../../input/fields';
import { normaliseDate, parseTime } from '../response/dates';

/** A schema for a timestamp, normalised to UTC. A date alone is refused, because midnight is rarely what was meant. */
export const timestamp = normalisedText(
  (text) => (/\d[T ]\d/i.test(text) ? /^(?!0000)\d{4}-.*\.\d{3}Z$/.exec(normalisedOrEmpty(text))?.[0] : undefined),
  'must be a time such as 2027-04-03T10:00:00Z',
);

function normalisedOrEmpty(text: string): string {
  return parseTime(text) === undefined ? '' : normaliseDate(text);
}
