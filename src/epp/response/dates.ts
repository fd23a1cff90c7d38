export const DAY_MS = 24 * 60 * 60 * 1000;

/** A date in this form is either normalised already or unreadable. An hour of 24 is not in it, as that means the next day. */
const NORMAL_FORM = /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:\d\d\.\d{3}Z$/;
const DATE_TIME = /^((?!0000)\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))? ?(Z|[+-]\d\d(?::?\d\d)?)?$/i;

/** Parses an ISO 8601 date or timestamp to milliseconds since the epoch. A missing time zone means UTC. */
export function parseTime(text: string): number | undefined {
  const [, date, time = '00:00', zone = 'Z'] = DATE_TIME.exec(text.trim()) ?? [];
  if (date === undefined || !isCalendarDate(date)) return undefined;
  const offset = zone.length === 1 ? 'Z' : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
  const moment = Date.parse(`${date}T${time}${offset}`);
  return Number.isNaN(moment) ? undefined : moment;
}

/** Converts a date to the UTC form of `toISOString()`. Text that cannot be parsed is returned unchanged. */
export function normaliseDate(text: string): string {
  if (NORMAL_FORM.test(text)) return text;
  const moment = parseTime(text);
  return moment === undefined ? text : new Date(moment).toISOString();
}

/** The day in a timestamp's own zone, which may not be the day in UTC. */
export function dateAsWritten(text: string): string | undefined {
  return parseTime(text) === undefined ? undefined : text.trim().slice(0, 10);
}

// `Date.parse` would read 30 February as a day in March.
function isCalendarDate(date: string): boolean {
  return new Date(date).getUTCDate() === Number(date.slice(8));
}

/** Some registries report only the day, as midnight. Any exact quarter hour is midnight in some time zone. */
export function mayBeDateOnly(date: string): boolean {
  return /:(00|15|30|45):00\.000Z$/.test(date);
}
