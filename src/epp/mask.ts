import { isRecord, unique } from '../util/values';
import { decodeEntities, escapeText } from '../xml/entities';

const MASK = '********';
const NAMES =
  'pw|newPW|auth_?(?:info|code)|(?:auth_?|new)?password|passphrase|allocationToken|encodedSignedMark|codeMark';
// Besides those: other fields of a request, and the keys of Hexonet's pairs, such as AUTH and X-EU-AUTHCODE.
const FIELDS = 'token|smd|codes|(?:[\\w.-]{0,255}[-_])?(?:auth(?:[-_]?(?:code|info))?|password|token)\\d{0,3}';
const SECRET_KEY = new RegExp(`^(?:${NAMES}|${FIELDS})$`, 'i');
const PAIR = /((?:<|&lt;)(?:[\w.-]{1,64}:)?kv)((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'|["'][^]*)){1,16})/g;
const PAIR_PART = /\s(key|value)\s*=\s*(?:"([^"]*)|'([^']*))/g;
// `&lt;` too: a registry may quote our own frame in a message.
const SECRET_OPENS = new RegExp(`(<|&lt;)((?:[^\\s<>&:/]+:)?(?:${NAMES}))(?=[\\s>]|&gt;)`, 'gi');
const REST_OF_TAG = /(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*')){0,16}\s*(\/?)(?:>|&gt;)/y;
const INNER_MARKUP = /<!\[CDATA\[|\]\]>|<[^<>]*>/;

/** Shorter ones would match ordinary text. A frame with many is a dump, and repeats none. */
const MIN_REPEAT_LENGTH = 4;
const MAX_REPEATS = 32;

/**
 * Hides passwords and auth codes, under any prefix. It does not parse, because the frames most worth logging are the
 * malformed ones: a secret element that never closes is hidden to the end. `quoted` are those of the command that
 * this frame answers.
 */
export function maskXml(xml: string, quoted: string[] = []): string {
  const { open, secrets } = split(xml);
  return hideRepeats(open, spellings([...quoted, ...secrets]));
}

/** The passwords and auth codes in a frame. */
export function secretsInXml(xml: string): string[] {
  return split(xml).secrets;
}

export function holdsSecrets(value: unknown): boolean {
  return secretsIn(value, false).length > 0;
}

/** Hides these secrets wherever a text within the value quotes one. */
export function maskQuoted<T>(value: T, secrets: string[]): T {
  const forms = spellings(secrets);
  const hide = (item: unknown): unknown => {
    if (typeof item === 'string') return hideRepeats([item], forms);
    if (Array.isArray(item)) return item.map(hide);
    return isRecord(item) ? Object.fromEntries(Object.entries(item).map(([key, part]) => [key, hide(part)])) : item;
  };
  return hide(value) as T;
}

/** Hides the auth codes in a request or a result: by key, in XML, and wherever the registry repeats one. */
export function maskData<T>(value: T): T {
  const secrets = spellings(secretsIn(value, false));
  const hide = (item: unknown, isSecret: boolean): unknown => {
    if (isSecret && (typeof item === 'string' || typeof item === 'number')) return MASK;
    if (typeof item === 'string') return hideRepeats(split(item).open, secrets);
    if (Array.isArray(item)) return item.map((part) => hide(part, isSecret));
    if (!isRecord(item)) return item;
    return Object.fromEntries(
      Object.entries(item).map(([key, part]) => [key, hide(part, isSecret || holdsSecret(item, key))]),
    );
  };
  return hide(value, false) as T;
}

/** The texts within secret elements, and the stretches around those elements' content. */
function split(source: string): { open: string[]; secrets: string[] } {
  const { xml, values } = withoutSecretPairs(source);
  const open: string[] = [];
  const hidden = [values];
  let position = 0;
  for (const { index, 0: opening, 1: bracket = '', 2: name = '' } of xml.matchAll(SECRET_OPENS)) {
    if (index < position) continue;
    REST_OF_TAG.lastIndex = index + opening.length;
    const [rest = '', isEmpty] = REST_OF_TAG.exec(xml) ?? [];
    if (isEmpty) continue;
    const start = index + opening.length + rest.length;
    open.push(xml.slice(position, start));
    position = endOfContent(xml, start, `${bracket}/${name}`);
    const texts = xml
      .slice(start, position)
      .split(INNER_MARKUP)
      .filter((text) => text.trim());
    // What follows an unclosed secret is hidden here, but is no secret elsewhere.
    hidden.push(position < xml.length ? texts : texts.slice(0, 1));
  }
  const secrets = hidden.flat().map((text) => decodeEntities(text.trim()));
  return { open: [...open, xml.slice(position)], secrets };
}

/** A pair holds its secret in an attribute. One that is cut short may have lost its key, and is hidden too. */
function withoutSecretPairs(source: string): { xml: string; values: string[] } {
  const values: string[] = [];
  if (!source.includes('kv')) return { xml: source, values };
  const xml = source.replace(PAIR, (whole, opening: string, attributes: string) => {
    const parts = new Map([...attributes.matchAll(PAIR_PART)].map(([, name, one, other]) => [name, one ?? other]));
    const [key, value] = [parts.get('key'), parts.get('value')];
    if (!value || (key !== undefined && !SECRET_KEY.test(key))) return whole;
    values.push(value);
    return `${opening} key="${key ?? ''}" value="${MASK}"`;
  });
  return { xml, values };
}

/** An end tag inside CDATA is part of the secret. */
function endOfContent(xml: string, start: number, endTag: string): number {
  const closed = endTag + (endTag.startsWith('<') ? '>' : '&gt;');
  for (let from = start; from >= 0;) {
    const end = xml.indexOf(closed, from);
    if (end < 0) break;
    const content = xml.slice(from, end);
    if (content.lastIndexOf('<![CDATA[') <= content.lastIndexOf(']]>')) return end;
    from = xml.indexOf(']]>', end);
  }
  return xml.length;
}

function hideRepeats(open: string[], secrets: string[]): string {
  return open.map((part) => secrets.reduce((text, secret) => text.replaceAll(secret, MASK), part)).join(MASK);
}

/** Longest first, so that a secret that holds another is hidden whole. */
function spellings(secrets: string[]): string[] {
  const distinct = unique(secrets.filter(({ length }) => length >= MIN_REPEAT_LENGTH)).slice(0, MAX_REPEATS);
  return unique(distinct.flatMap((secret) => [secret, escapeText(secret)])).sort((a, b) => b.length - a.length);
}

function secretsIn(item: unknown, isSecret: boolean): string[] {
  if (typeof item === 'string') return isSecret ? [item] : split(item).secrets;
  if (Array.isArray(item)) return item.flatMap((part) => secretsIn(part, isSecret));
  if (!isRecord(item)) return [];
  return Object.entries(item).flatMap(([key, part]) => secretsIn(part, holdsSecret(item, key)));
}

/** Unparsed elements and result details name their element in a field of their own. */
function holdsSecret(record: Record<string, unknown>, key: string): boolean {
  // Beside a launch's phase, `code` is a sunrise code. Beside a `key`, `value` is what that key names.
  if (key === 'code' && 'phase' in record) return true;
  if (key === 'value' && typeof record.key === 'string') return SECRET_KEY.test(record.key);
  const element = 'namespace' in record ? record.name : record.element;
  const isContent = key === 'text' || key === 'value' || key === 'children';
  return SECRET_KEY.test(isContent && typeof element === 'string' ? element : key);
}
