import { XmlError } from './element';
import { decodeEntities } from './entities';
import { parseXml } from './parse';
import { isWritable } from './write';

// `parseXml` tolerates the mistakes that registries make. XML that we send must be strictly well-formed, so this file
// has its own tokeniser. It accepts only ASCII names.
const NAME = String.raw`[A-Za-z_][\w.-]*(?::[A-Za-z_][\w.-]*)?`;
const SPACE = String.raw`[ \t\r\n]`;
const ATTRIBUTE = `${SPACE}+(${NAME})${SPACE}*=${SPACE}*("[^<"]*"|'[^<']*')`;
const TOKEN = new RegExp(
  [
    String.raw`<!--(?<comment>[^]*?)-->`,
    String.raw`<!\[CDATA\[[^]*?\]\]>`,
    `</(?<end>${NAME})${SPACE}*>`,
    `<(?<start>${NAME})(?<attributes>(?:${ATTRIBUTE}){0,100})${SPACE}*(?<empty>/)?>`,
    '(?<text>[^<]+)',
  ].join('|'),
  'y',
);
const DECLARATION = /^<\?xml\s[^>]*\?>\s*/;
const MAX_NESTING = 60;

/**
 * Checks that `source` is a sequence of well-formed elements that declare all their namespaces, so that it can be
 * inserted into any frame unchanged. Returns it without its XML declaration, or throws `XmlError`.
 */
export function checkFragment(source: string): string {
  const xml = source.trim().replace(DECLARATION, '');
  if (!isWritable(xml.replaceAll('\r', ''))) throw new XmlError('it contains a control character');
  const open: { name: string; prefixes: string[] }[] = [];

  for (let position = 0; position < xml.length; position = TOKEN.lastIndex) {
    TOKEN.lastIndex = position;
    const match = TOKEN.exec(xml);
    const { comment, end, start, attributes = '', empty, text = '' } = match?.groups ?? {};
    const fault = (what: string) => new XmlError(`${what} at character ${position + 1}`);
    if (!match || /--|-$/.test(comment ?? '') || text.includes(']]>')) throw fault('malformed markup');
    if (!hasOnlyKnownReferences(text + attributes)) throw fault('an "&" that starts no known reference');
    if (end !== undefined && open.pop()?.name !== end) throw fault('an end tag that does not match');
    if (start === undefined) {
      const isContent = /[^ \t\r\n]/.test(text) || match[0].startsWith('<![');
      if (isContent && open.length === 0) throw fault('text outside an element');
      continue;
    }

    const { declared, used } = prefixesIn(start, attributes);
    if (open.push({ name: start, prefixes: declared }) > MAX_NESTING)
      throw fault('elements that are nested too deeply');
    const isDeclared = (prefix: string) => prefix === 'xml' || open.some(({ prefixes }) => prefixes.includes(prefix));
    if (!used.every(isDeclared)) throw fault('a name with no namespace declared for it');
    if (empty) open.pop();
  }
  if (open.length > 0) throw new XmlError('an element is not closed');
  if (parseXml(`<all>${xml}</all>`).children.length === 0) throw new XmlError('it contains no element');
  return xml;
}

/**
 * The namespace prefixes that a start tag declares and uses. The empty prefix means the default namespace, which must
 * be declared too, or the element would inherit the frame's.
 */
function prefixesIn(element: string, attributes: string): { declared: string[]; used: string[] } {
  const prefixOf = (name: string) => name.slice(0, Math.max(0, name.indexOf(':')));
  const declared: string[] = [];
  const used = [prefixOf(element)];
  for (const [, name = '', quoted = ''] of attributes.matchAll(new RegExp(ATTRIBUTE, 'g'))) {
    if (name === 'xmlns') declared.push('');
    else if (prefixOf(name) === 'xmlns') declared.push(...(quoted.length > 2 ? [name.slice(6)] : []));
    else if (name.includes(':')) used.push(prefixOf(name));
  }
  return { declared, used };
}

function hasOnlyKnownReferences(text: string): boolean {
  return (text.match(/&[#\w]*;?/g) ?? []).every((reference) => {
    const character = decodeEntities(reference);
    return character !== reference && (character === '\r' || isWritable(character));
  });
}
