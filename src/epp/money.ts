import { z } from 'zod';
import { normalisedText } from '../input/fields';

// Amounts are decimal strings and are added as integers, because with floats 0.1 + 0.2 is not 0.3.
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/;
const MAX_DECIMAL_LENGTH = 40;

export function isDecimal(text: string): boolean {
  return text.length <= MAX_DECIMAL_LENGTH && DECIMAL.test(text);
}

/** Adds decimal amounts exactly. The result has as many decimal places as the most precise amount. */
export function sum(amounts: string[]): string {
  const terms = amounts.map((one) => {
    const [, sign = '', whole = '', fraction = ''] = DECIMAL.exec(one) ?? [];
    if (whole + fraction === '') throw new RangeError('an amount is not a decimal number');
    return { digits: sign + whole + fraction, places: fraction.length };
  });
  const places = terms.reduce((most, term) => Math.max(most, term.places), 0);
  const total = terms.reduce((all, term) => all + BigInt(term.digits + '0'.repeat(places - term.places)), 0n);
  const digits = String(total < 0n ? -total : total).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${total < 0n ? '-' : ''}${digits.slice(0, point)}${places > 0 ? '.' : ''}${digits.slice(point)}`;
}

export function exceeds(one: string, other: string): boolean {
  const negated = one.startsWith('-') ? one.slice(1) : `-${one.replace('+', '')}`;
  return sum([other, negated]).startsWith('-');
}

/** Drops needless zeros, so that equal amounts have the same text. */
export function canonicalAmount(given: string): string {
  return sum([given]).replace(/\.0*$|(\.\d*[1-9])0+$/, '$1');
}

/** A schema for an amount of money. A JSON number is accepted only if it is too short to have been rounded. */
export const amount = z.preprocess(
  (given) => (typeof given === 'number' && /^\d{1,11}(\.\d{1,4})?$/.test(String(given)) ? String(given) : given),
  normalisedText((text) => /^\d{1,15}(\.\d{1,10})?$/.exec(text.trim())?.[0], 'must be an amount such as "12.50"'),
);

export const currency = normalisedText(
  (text) => /^[A-Z]{3}$/.exec(text.trim().toUpperCase())?.[0],
  'must be a three-letter currency code such as USD',
);
