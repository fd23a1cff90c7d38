import { createRequire } from 'node:module';
import type * as Tr46 from 'tr46';

let library: typeof Tr46 | undefined;

// We use tr46 because Node's own IDN mapping changes between versions. It is loaded on first use, because its tables
// take memory in every worker.
const tr46 = () => (library ??= createRequire(__filename)('tr46') as typeof Tr46);

const STRICT = { checkHyphens: true, checkBidi: true, checkJoiners: true, useSTD3ASCIIRules: true };

// What RFC 5892 disallows: symbols, punctuation, and some blocks and single characters that are letters.
const SYMBOL = /[\p{S}\p{P}\p{No}\p{Nl}\p{Me}\p{Extended_Pictographic}]/u;
const EXCLUDED_LETTER =
  /[\u20d0-\u20ff\u0640\u07fa\u3031-\u3035\u303b\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff\u{1d100}-\u{1d24f}]|\u302e|\u302f/u;
const PERMITTED_SYMBOLS = /[-\u00b7\u0375\u05f3\u05f4\u06fd\u06fe\u0f0b\u3007\u30fb]/gu;

/** Converts a name to A-labels by UTS 46. The rules for new names are skipped, so existing names stay usable. */
export function toAscii(name: string): string | undefined {
  return tr46().toASCII(name) ?? undefined;
}

/** Converts A-labels to Unicode. A name that cannot be decoded is returned unchanged. */
export function toUnicode(name: string): string {
  if (!name.includes('xn--')) return name;
  const { domain, error } = tr46().toUnicode(name);
  return error ? name : domain;
}

/** Whether an `xn--` label is no valid Punycode, or breaks a rule for hyphens, joiners or right-to-left text. */
export function isMalformedIdn(name: string): boolean {
  return aLabelsOf(name).some((label) => tr46().toASCII(label, STRICT) !== label);
}

/** Whether a label has an emoji or another character that UTS 46 admits and IDNA2008 does not. */
export function hasSymbols(name: string): boolean {
  return aLabelsOf(name)
    .map((label) => toUnicode(label).replace(PERMITTED_SYMBOLS, ''))
    .some((text) => SYMBOL.test(text) || EXCLUDED_LETTER.test(text));
}

function aLabelsOf(name: string): string[] {
  return name.split('.').filter((label) => label.startsWith('xn--'));
}
