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

export interface Plan {
  /** Whole names and hacks first, then each label under each suffix. What is no name at all stays as it was typed. */
  names: string[];
  /** Those that were put under the suffixes. */
  labels: string[];
  /** The whole names and hacks. */
  leading: string[];
}

interface Surroundings {
  known: Suffixes;
  defaults: string[];
  maxNames: number;
}

/** Turns what people type into names. It throws a `UsageError` if there are too many, or no suffixes for a label. */
export function planOf({ terms, suffixes, suggest }: Query, { known, defaults, maxNames }: Surroundings): Plan {
  const tooMany = () => new UsageError(`The terms and suffixes make more than ${maxNames} names, which is the limit`);
  // The limit comes before the work: on the gateway, this runs in the process that also relays purchases.
  const typed = unique(terms.flatMap(split));
  if (typed.length > maxNames) throw tooMany();
  const read = typed.map((term) => readTerm(term, known));
  const whole = read.flatMap(({ name }) => name ?? []);
  const bare = read.flatMap(({ name, label }) => (name === undefined || (suggest && read.length === 1) ? label : []));
  const labels = unique(bare.filter((label) => label !== undefined));
  const wanted = unique(suffixes ?? defaults);
  if (!suffixes && defaults.length === 0 && read.some(({ name }) => name === undefined))
    throw new UsageError(
      'suffixes is required for a term with no dot: no login has tlds, and search.suffixes is unset',
    );

  if (labels.length * wanted.length > maxNames) throw tooMany();
  const hacks = suggest ? hacksOf(labels, unique([...wanted, ...defaults]), known) : [];
  const leading = unique([...whole, ...hacks]);
  const names = unique([...leading, ...labels.flatMap((label) => wanted.map((suffix) => `${label}.${suffix}`))]);
  if (names.length > maxNames) throw tooMany();
  return { names, labels, leading };
}

/** For showing. */
export function inUnicode(name: string): string {
  return normaliseName(name, 1) === name && !isMalformedIdn(name) ? toUnicode(name) : name;
}

/** "my shop" is one term, but "a.test b.test" is two. */
function split(text: string): string[] {
  const plain = text.replace(/[。．｡]/g, '.').replace(/(:\/\/[^\s/?#]*)[/?#]\S*/g, '$1');
  return unique(plain.split(/[,;\r\n]/)).flatMap((part) => {
    const words = part.split(/\s+/).filter(Boolean);
    return words.every((word) => /[^.]\.[^.]/.test(word)) ? words : words.join('');
  });
}

function readTerm(typed: string, known: Suffixes): { name?: string; label?: string } {
  const [, host = ''] = /^(?:[a-z][a-z\d+.-]*:\/\/)?([^/?#]*)/i.exec(typed) ?? [];
  const text = host.replace(/:\d+$/, '').replace(/\.$/, '');
  const asTyped = { name: typed.slice(0, MAX_NAME_LENGTH) };
  // Punycode takes quadratic time.
  if (text.length > MAX_NAME_LENGTH) return asTyped;
  if (!text.includes('.')) {
    // Under a suffix, because digits alone would be taken for an address. "a/b" is no address that was pasted.
    const label = host === typed ? normaliseName(`${text}.test`)?.slice(0, -'.test'.length) : undefined;
    return label === undefined ? asTyped : { label };
  }
  const name = normaliseName(text);
  if (name === undefined) return asTyped;
  // Only a web address is cut down: someone who types a.b.test must not be told about b.test instead.
  const domain = host !== typed || name.startsWith('www.') ? (known.domainOf(name) ?? name) : name;
  return { name: domain, label: domain.slice(0, domain.indexOf('.')) };
}

/** `neat` is also `ne.at`. */
function hacksOf(labels: string[], suffixes: string[], known: Suffixes): string[] {
  const bySpelling = new Map<string, string[]>();
  for (const suffix of suffixes) {
    const spelling = inUnicode(suffix).replaceAll('.', '');
    bySpelling.set(spelling, [...(bySpelling.get(spelling) ?? []), suffix]);
  }
  const cutAt = (word: string, cut: number) =>
    (bySpelling.get(word.slice(cut)) ?? []).flatMap((suffix) => normaliseName(`${word.slice(0, cut)}.${suffix}`) ?? []);
  return labels
    .map(inUnicode)
    .flatMap((word) => Array.from({ length: word.length }, (_, cut) => cutAt(word, cut)).flat())
    .filter((name) => known.of(name) !== name);
}
