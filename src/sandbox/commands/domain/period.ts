import type { XmlElement } from '../../../xml/element';
import { Refusal } from '../../protocol/results';
import { attribute, integer } from '../../protocol/values';
import { addMonths } from '../../registry/schedule';

export const DEFAULT_MONTHS = 12;
export const MAX_YEARS = 10;

/** In months. */
export function readPeriod(element: XmlElement): number {
  return integer(element, 1, 99) * (attribute(element, 'unit', ['y', 'm']) === 'y' ? 12 : 1);
}

export function extendedExpiry(from: string, months: number, now: string): string {
  const exDate = addMonths(from, months);
  if (exDate > latestExpiry(now)) throw new Refusal(2306, `a domain cannot expire more than ${MAX_YEARS} years ahead`);
  return exDate;
}

/** Without a period, the year is cut short at the cap: a domain paid far ahead must still be able to move. */
export function transferExtension(from: string, months: number | undefined, now: string) {
  if (months !== undefined) return { months, exDate: extendedExpiry(from, months, now) };
  const [full, cap] = [addMonths(from, DEFAULT_MONTHS), latestExpiry(now)];
  const capped = full < cap ? full : cap;
  return { months: DEFAULT_MONTHS, exDate: capped > from ? capped : from };
}

function latestExpiry(now: string): string {
  return addMonths(now, MAX_YEARS * 12);
}
