import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { type XmlElement, XmlError } from './element';
import { decodeEntities } from './entities';
import { markupOnly } from './markup';

export const MAX_DEPTH = 64;
// These limits bound memory: a parsed element takes about a hundred times the four bytes of `<a/>`, and each one
// repeats its whole namespace URI.
const MAX_ELEMENTS = 500_000;
const MAX_URI_LENGTH = 255;

export const TEXT = '#text';
export const CDATA = '#cdata';
export const ATTRIBUTES = ':@';

/**
 * A node in fast-xml-parser's `preserveOrder` output: the tag's key holds the content, and `ATTRIBUTES` the attributes.
 */
export type OrderedNode = Record<string, unknown>;

/** The namespace declarations of one element, by prefix, linked to those of its ancestors. */
interface Scope {
  declared: Map<string, string>;
  outer?: Scope;
}

// All value conversions are off, because `01234` is a postcode and `+1.7035550` is a phone number.
export const NO_CONVERSIONS = {
  preserveOrder: true,
  ignoreAttributes: false,
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  cdataPropName: CDATA,
  ignoreDeclaration: true,
  ignorePiTags: true,
  maxNestedTags: MAX_DEPTH,
  jPath: false,
};

const parser = new XMLParser({ ...NO_CONVERSIONS, attributeNamePrefix: '@' });

/**
 * Reads a well-formed document, or throws `XmlError`. Padding after the document is ignored, and an element with an
 * undeclared prefix has the empty namespace.
 */
export function parseXml(source: string): XmlElement {
  const xml = withoutPadding(source);
  const markup = markupOnly(xml);
  if (markup.includes('<!')) throw new XmlError('a DOCTYPE is not accepted');
  if (countElements(markup) > MAX_ELEMENTS) throw new XmlError(`more than ${MAX_ELEMENTS} elements`);

  // Without the validator, fast-xml-parser accepts mismatched tags.
  const validity = XMLValidator.validate(xml);
  if (validity !== true) throw new XmlError(`not well-formed at line ${validity.err.line}`);

  const [root, ...others] = parseOrdered(xml).filter((node) => !(TEXT in node));
  if (!root || others.length > 0) throw new XmlError('not exactly one root element');
  return toElement(root, { declared: new Map() }, 1);
}

function withoutPadding(source: string): string {
  let end = source.length;
  while (end > 0 && source.charCodeAt(end - 1) <= 0x20) end--;
  return source.slice(0, end).trimStart();
}

function countElements(markup: string): number {
  let count = 0;
  for (let at = markup.indexOf('<'); at >= 0; at = markup.indexOf('<', at + 1)) if (markup[at + 1] !== '/') count++;
  return count;
}

function parseOrdered(xml: string): OrderedNode[] {
  try {
    return parser.parse(xml) as OrderedNode[];
  } catch (error) {
    throw String(error).includes('nested tags') ? tooDeep() : new XmlError('not well-formed');
  }
}

function toElement(node: OrderedNode, outer: Scope, depth: number): XmlElement {
  if (depth > MAX_DEPTH) throw tooDeep();
  const tag = Object.keys(node).find((key) => key !== ATTRIBUTES) ?? '';
  const { attributes, scope } = readAttributes(node[ATTRIBUTES] as Record<string, string> | undefined, outer);
  const colon = tag.indexOf(':');
  const namespace = resolve(tag.slice(0, Math.max(colon, 0)), scope);
  if (namespace.length > MAX_URI_LENGTH) throw new XmlError(`a namespace of more than ${MAX_URI_LENGTH} characters`);
  const element: XmlElement = { namespace, name: tag.slice(colon + 1), attributes, text: '', children: [] };

  for (const part of node[tag] as OrderedNode[]) {
    if (TEXT in part) element.text += decodeEntities(part[TEXT] as string);
    else if (CDATA in part) element.text += (part[CDATA] as Record<string, string>[])[0]?.[TEXT] ?? '';
    else element.children.push(toElement(part, scope, depth + 1));
  }
  return element;
}

function readAttributes(written: Record<string, string> | undefined, outer: Scope) {
  if (!written) return { attributes: {}, scope: outer };
  const declared = new Map<string, string>();
  const attributes: [string, string][] = [];
  for (const [key, value] of Object.entries(written)) {
    const name = key.slice(1);
    if (name === 'xmlns' || name.startsWith('xmlns:')) declared.set(name.slice(6), decodeEntities(value).trim());
    else attributes.push([name, decodeEntities(value)]);
  }
  return { attributes: Object.fromEntries(attributes), scope: declared.size > 0 ? { declared, outer } : outer };
}

function resolve(prefix: string, scope: Scope | undefined): string {
  return scope ? (scope.declared.get(prefix) ?? resolve(prefix, scope.outer)) : '';
}

function tooDeep(): XmlError {
  return new XmlError(`nested deeper than ${MAX_DEPTH} levels`);
}
