import { XMLParser } from 'fast-xml-parser';
import { repair } from '../epp/response/salvage';
import { isRecord } from '../util/values';
import { decodeEntities } from '../xml/entities';
import { markupOnly } from '../xml/markup';
import { ATTRIBUTES, CDATA, NO_CONVERSIONS, type OrderedNode, TEXT } from '../xml/parse';

/** XML as nodepp's callers see it: an object keyed by element and attribute names, with the registry's prefixes. */
export type Tree = Record<string, unknown>;

const NUMERIC_ATTRIBUTES = ['code', 'avail', 'count'];

// `parseXml` is not used, because it resolves the namespace prefixes that nodepp's callers use as keys.
const parser = new XMLParser({ ...NO_CONVERSIONS, attributeNamePrefix: '' });

/** Returns the content of `<epp>` for each frame in a reply's `raw`, or an empty list if the XML cannot be parsed. */
export function treesOf(raw: string, numbers: boolean): Tree[] {
  if (markupOnly(raw).includes('<!')) return [];
  let roots: OrderedNode[];
  try {
    roots = parser.parse(repair(raw)) as OrderedNode[];
  } catch {
    return [];
  }
  return roots.flatMap((root) => {
    const envelope = /^(.*:)?epp$/.exec(tagOf(root));
    const tree = envelope && valueOf(root, { envelopePrefix: envelope[1] ?? '', numbers });
    return isRecord(tree) ? [tree] : [];
  });
}

function valueOf(node: OrderedNode, style: { envelopePrefix: string; numbers: boolean }): Tree | string {
  const members = new Map<string, unknown[]>();
  for (const [name, written] of Object.entries((node[ATTRIBUTES] ?? {}) as Record<string, string>)) {
    const value = decodeEntities(written);
    members.set(name, [style.numbers && NUMERIC_ATTRIBUTES.includes(name) ? asNumber(value) : value]);
  }
  let text = '';
  for (const part of node[tagOf(node)] as OrderedNode[]) {
    const tag = tagOf(part);
    if (tag === TEXT) text += decodeEntities(part[TEXT] as string);
    else if (tag === CDATA) text += (part[CDATA] as Record<string, string>[])[0]?.[TEXT] ?? '';
    else {
      // The envelope's prefix is dropped, so that callers find `result.msg` even if the registry writes `<epp:msg>`.
      const name = tag.startsWith(style.envelopePrefix) ? tag.slice(style.envelopePrefix.length) : tag;
      const repeats = members.get(name) ?? [];
      members.set(name, repeats);
      repeats.push(valueOf(part, style));
    }
  }
  text = text.trim();
  if (text !== '' && members.size === 0) return text;
  if (text !== '') members.set('$t', [text]);
  return Object.fromEntries([...members].map(([name, values]) => [name, values.length > 1 ? values : values[0]]));
}

function tagOf(node: OrderedNode): string {
  return Object.keys(node).find((key) => key !== ATTRIBUTES) ?? '';
}

/** Converts an attribute to a number. `avail` may be "false", which as a string would be truthy to the caller. */
function asNumber(value: string): number | string {
  const word = ['false', 'true'].indexOf(value.trim());
  if (word >= 0) return word;
  return /^\s*\d{1,15}\s*$/.test(value) ? Number(value) : value;
}
