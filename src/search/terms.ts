import { isMalformedIdn, toUnicode } from '../epp/inputs/idn';
import { normaliseName } from '../epp/inputs/names';
import { UsageError } from '../util/text';
import { unique } from '../util/values';
import type { Suffixes } from './suffixes';

const MAX_NAME_LENGTH = 255;

export interface Query {
  terms: string[];
  suffixes?: string[];
  suggest?: boolean;
}

export interface SearchPlan {
  /**
   * Every name to look up: `leading` first, then each label under each suffix. An invalid term stays as it was typed.
   */
  names: string[];
  /** The labels that were combined with the suffixes. */
  labels: string[];
  /** The whole names and domain hacks, which are shown first. */
  leading: string[];
}

interface PlanOptions {
  known: Suffixes;
  defaults: string[];
  maxNames: number;
}

/** Turns what people type into names. It throws a `UsageError` if there are too many, or no suffixes for a label. */
export function planSearch(
  { terms, suffixes, suggest }: Query,
  { known, defaults, maxNames }: PlanOptions,
): SearchPlan {
  const tooMany = () => new UsageError(`The terms and suffixes make more than ${maxNames} names, which is the limit`);
  // Check the limit before parsing, because on the gateway this runs in the process that also relays purchases.
  const typed = unique(terms.flatMap(splitTerms));
  if (typed.length > maxNames) throw tooMany();
  const parsed = typed.map((term) => parseTerm(term, known));
  const wholeNames = parsed.flatMap(({ name }) => name ?? []);
  const bareLabels = parsed.flatMap(({ name, label }) =>
    name === undefined || (suggest && parsed.length === 1) ? label : [],
  );
  const labels = unique(bareLabels.filter((label) => label !== undefined));
  const searchedSuffixes = unique(suffixes ?? defaults);
  if (!suffixes && defaults.length === 0 && parsed.some(({ name }) => name === undefined))
    throw new UsageError(
      'suffixes is required for a term with no dot: no login has tlds, and search.suffixes is unset',
    );

  if (labels.length * searchedSuffixes.length > maxNames) throw tooMany();
  const hacks = suggest ? domainHacks(labels, unique([...searchedSuffixes, ...defaults]), known) : [];
  const leading = unique([...wholeNames, ...hacks]);
  const names = unique([
    ...leading,
    ...labels.flatMap((label) => searchedSuffixes.map((suffix) => `${label}.${suffix}`)),
  ]);
  if (names.length > maxNames) throw tooMany();
  return { names, labels, leading };
}

/** Returns the name in Unicode for display, or unchanged if it is not a valid name. */
export function toDisplayName(name: string): string {
  return normaliseName(name, 1) === name && !isMalformedIdn(name) ? toUnicode(name) : name;
}

/** Splits typed text into terms. "my shop" is one term, but "a.test b.test" is two. */
function splitTerms(text: string): string[] {
  const plain = text.replace(/[。．｡]/g, '.').replace(/(:\/\/[^\s/?#]*)[/?#]\S*/g, '$1');
  return unique(plain.split(/[,;\r\n]/)).flatMap((part) => {
    const words = part.split(/\s+/).filter(Boolean);
    return words.every((word) => /[^.]\.[^.]/.test(word)) ? words : words.join('');
  });
}

function parseTerm(typed: string, known: Suffixes): { name?: string; label?: string } {
  const [, host = ''] = /^(?:[a-z][a-z\d+.-]*:\/\/)?([^/?#]*)/i.exec(typed) ?? [];
  const text = host.replace(/:\d+$/, '').replace(/\.$/, '');
  const asTyped = { name: typed.slice(0, MAX_NAME_LENGTH) };
  // Long text is not normalised, because Punycode encoding takes quadratic time.
  if (text.length > MAX_NAME_LENGTH) return asTyped;
  if (!text.includes('.')) {
    // A suffix is added for normalising, because digits alone would be read as an IP address. Text such as "a/b" has no
    // dot, so it is an invalid label and not a pasted URL.
    const label = host === typed ? normaliseName(`${text}.test`)?.slice(0, -'.test'.length) : undefined;
    return label === undefined ? asTyped : { label };
  }
  const name = normaliseName(text);
  if (name === undefined) return asTyped;
  // Only a URL or a www host is reduced to its domain. Someone who types a.b.test must not get a result for b.test.
  const domain = host !== typed || name.startsWith('www.') ? (known.domainOf(name) ?? name) : name;
  return { name: domain, label: domain.slice(0, domain.indexOf('.')) };
}

/** Finds domain hacks, which are names whose suffix spells the end of the label. For example, `neat` gives `ne.at`. */
function domainHacks(labels: string[], suffixes: string[], known: Suffixes): string[] {
  const bySpelling = new Map<string, string[]>();
  for (const suffix of suffixes) {
    const spelling = toDisplayName(suffix).replaceAll('.', '');
    bySpelling.set(spelling, [...(bySpelling.get(spelling) ?? []), suffix]);
  }
  const cutAt = (word: string, cut: number) =>
    (bySpelling.get(word.slice(cut)) ?? []).flatMap((suffix) => normaliseName(`${word.slice(0, cut)}.${suffix}`) ?? []);
  return labels
    .map(toDisplayName)
    .flatMap((word) => Array.from({ length: word.length }, (_, cut) => cutAt(word, cut)).flat())
    .filter((name) => known.suffixOf(name) !== name);
}
