// What a spreadsheet does to values. Where one reading exists it is undone; otherwise the cause is named.
import { type DateOrder, isoDate } from './dates';

/** A cell that cannot be trusted. It never quotes the value, which may be an auth code. */
export class Damaged extends Error {}

const AS_TEXT = 'format the column as Text, and enter it again';

const LOSSES: [RegExp, string][] = [
  [
    /^(#(NAME\?|REF!|VALUE!|DIV\/0!|NUM!|N\/A|NULL!)|#{3,})$/,
    `holds a spreadsheet's error in place of its value: ${AS_TEXT}`,
  ],
  [/^\d([.,]\d+)?E\+\d+$/i, `was turned into a rounded number by a spreadsheet: ${AS_TEXT}`],
  [/^(NULL|null|\\N|N\/A|n\/a|NaN)$/, 'holds a mark for "no value": leave the cell empty'],
];

/** An East Asian keyboard types digits and letters in full width. These fields can only mean the ASCII ones. */
const ASCII_FIELDS = ['period', 'amount', 'currency', 'curExpDate'];
const FULL_WIDTH = /[\uff01-\uff5e\uffe0-\uffe6]/g;

/** Countries whose postcodes have this many digits, and may start with a zero. */
const POSTCODE_DIGITS = new Map([
  ...'US DE FR IT ES FI MX TR MY KR UA EE LT'.split(' ').map((country) => [country, 5] as const),
  ...'AU NO DK NZ ZA PH'.split(' ').map((country) => [country, 4] as const),
  ...'SG RO CN'.split(' ').map((country) => [country, 6] as const),
]);

/** The value that was meant for `field`; the empty string for none. */
export function readCell(field: string, cell: string, dates?: DateOrder): string {
  const written = cell.trim().replace(/^="(.*)"$/, '$1');
  const text = ASCII_FIELDS.includes(field) ? written.replace(FULL_WIDTH, (one) => one.normalize('NFKC')) : written;
  const loss = LOSSES.find(([sign]) => sign.test(text));
  if (loss) throw new Damaged(loss[1]);
  if (text === '') return '';

  switch (field) {
    case 'authInfo':
    case 'pw':
      if (cell !== cell.trim())
        throw new Damaged('starts or ends with a space: remove it, or use JSON Lines if it is meant');
      return text;
    case 'voice':
    case 'fax':
      if (/^-?[\d.,]+$/.test(text))
        throw new Damaged(`has no "+", which a spreadsheet drops along with any zeros at the end: ${AS_TEXT}`);
      return text.replace(/^'/, '');
    case 'pc':
      return text.replace(/^'/, '').replace(/^(\d+)\.0$/, '$1');
    case 'period':
      return text.replace(/^(\d+)[.,]0{1,2}$/, '$1');
    case 'curExpDate': {
      const { date, doubt } = isoDate(text.replace(/^'/, ''), dates);
      if (doubt !== undefined) throw new Damaged(doubt);
      return date;
    }
    default:
      return text;
  }
}

export function objectionToPostcode(postcode = '', country = ''): string | undefined {
  const digits = POSTCODE_DIGITS.get(country.toUpperCase()) ?? 0;
  if (!/^\d+$/.test(postcode) || postcode.length >= digits) return undefined;
  return `the postcode has fewer than ${digits} digits, as when a spreadsheet drops a leading zero: ${AS_TEXT}`;
}
