import { isRecord, unique } from '../util/values';
import { decodeEntities, escapeText } from '../xml/entities';

/** What a registry module adds to the standard secrets. Letter case does not matter in `names`. */
export interface Secrets {
  /** The local names of XML elements, and the names of JSON fields, whose content is secret. */
  names?: string[];
  /** Elements with the attributes `key` and `value`, where the value is secret if the key names a secret. */
  pairElements?: string[];
}

const MASK = '********';
const STANDARD_NAMES =
  'pw|newPW|auth_?(?:info|code)|(?:auth_?|new)?password|passphrase|allocationToken|encodedSignedMark|codeMark';
/**
 * These names are secret as JSON fields and pair keys, but not as elements. The last pattern matches keys like X-AUTH.
 */
const STANDARD_KEYS = 'token|smd|codes|(?:[\\w.-]{0,255}[-_])?(?:auth(?:[-_]?(?:code|info))?|password|token)\\d{0,3}';
const PAIR_ATTRIBUTES = String.raw`(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'|["'][^]*)){1,16}`;
const PAIR_PART = /\s(key|value)\s*=\s*(?:"([^"]*)|'([^']*))/g;
const REST_OF_TAG = /(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*')){0,16}\s*(\/?)(?:>|&gt;)/y;
const INNER_MARKUP = /<!\[CDATA\[|\]\]>|<[^<>]*>/;

/** A shorter secret is not searched for elsewhere in a text, because it would match ordinary words. */
const MIN_REPEAT_LENGTH = 4;
/** The most secrets that are searched for elsewhere in a text, which limits the cost of masking. */
const MAX_REPEATS = 32;

/** Hides passwords and auth codes in XML and in JSON values. */
export class Masker {
  private readonly secretKey: RegExp;
  private readonly secretTag: RegExp;
  private readonly pairElements: string[];
  private readonly pair: RegExp;

  constructor(added: Secrets[] = []) {
    const escaped = (name: string) => name.replace(/\W/g, '\\$&');
    const names = [STANDARD_NAMES, ...added.flatMap((one) => one.names ?? []).map(escaped)].join('|');
    this.pairElements = added.flatMap((one) => one.pairElements ?? []);
    this.secretKey = new RegExp(`^(?:${names}|${STANDARD_KEYS})$`, 'i');
    // The pattern also matches `&lt;`, because a registry may quote our escaped frame in a message.
    this.secretTag = new RegExp(`(<|&lt;)((?:[^\\s<>&:/]+:)?(?:${names}))(?=[\\s>]|&gt;)`, 'gi');
    const pairs = this.pairElements.map(escaped).join('|');
    this.pair = new RegExp(`((?:<|&lt;)(?:[\\w.-]{1,64}:)?(?:${pairs}))(${PAIR_ATTRIBUTES})`, 'g');
  }

  /**
   * Masks a frame without parsing it, because malformed frames are the most useful ones to log. A secret element that
   * is never closed is masked to the end of the frame. `quoted` holds the secrets of the command that the frame
   * answers.
   */
  maskXml(xml: string, quoted: string[] = []): string {
    const { visible, secrets } = this.split(xml);
    return hideRepeats(visible, searchForms([...quoted, ...secrets]));
  }

  /** Masks a request or a result: by field name, inside XML, and wherever the registry repeats a secret. */
  maskData<T>(value: T): T {
    const secrets = searchForms(this.secretsIn(value, false));
    const hide = (item: unknown, isSecret: boolean): unknown => {
      if (isSecret && (typeof item === 'string' || typeof item === 'number')) return MASK;
      if (typeof item === 'string') return hideRepeats(this.split(item).visible, secrets);
      if (Array.isArray(item)) return item.map((part) => hide(part, isSecret));
      if (!isRecord(item)) return item;
      return Object.fromEntries(
        Object.entries(item).map(([key, part]) => [key, hide(part, isSecret || this.isSecretField(item, key))]),
      );
    };
    return hide(value, false) as T;
  }

  secretsInXml(xml: string): string[] {
    return this.split(xml).secrets;
  }

  holdsSecrets(value: unknown): boolean {
    return this.secretsIn(value, false).length > 0;
  }

  /** Separates the content of secret elements from the text around it. */
  private split(source: string): { visible: string[]; secrets: string[] } {
    const { xml, values } = this.maskPairs(source);
    const visible: string[] = [];
    const hidden = [values];
    let position = 0;
    for (const { index, 0: opening, 1: bracket = '', 2: name = '' } of xml.matchAll(this.secretTag)) {
      if (index < position) continue;
      REST_OF_TAG.lastIndex = index + opening.length;
      const [rest = '', isEmpty] = REST_OF_TAG.exec(xml) ?? [];
      if (isEmpty) continue;
      const start = index + opening.length + rest.length;
      visible.push(xml.slice(position, start));
      position = endOfContent(xml, start, `${bracket}/${name}`);
      const texts = xml
        .slice(start, position)
        .split(INNER_MARKUP)
        .filter((text) => text.trim());
      // After an unclosed secret element, everything is masked here, but only its first text is searched for elsewhere.
      hidden.push(position < xml.length ? texts : texts.slice(0, 1));
    }
    const secrets = hidden.flat().map((text) => decodeEntities(text.trim()));
    return { visible: [...visible, xml.slice(position)], secrets };
  }

  /**
   * Masks the `value` attribute of key-value elements whose key is secret, or is missing because the frame was cut
   * short.
   */
  private maskPairs(source: string): { xml: string; values: string[] } {
    const values: string[] = [];
    if (!this.pairElements.some((name) => source.includes(name))) return { xml: source, values };
    const xml = source.replace(this.pair, (whole, opening: string, attributes: string) => {
      const parts = new Map([...attributes.matchAll(PAIR_PART)].map(([, name, one, other]) => [name, one ?? other]));
      const [key, value] = [parts.get('key'), parts.get('value')];
      if (!value || (key !== undefined && !this.secretKey.test(key))) return whole;
      values.push(value);
      return `${opening} key="${key ?? ''}" value="${MASK}"`;
    });
    return { xml, values };
  }

  private secretsIn(item: unknown, isSecret: boolean): string[] {
    if (typeof item === 'string') return isSecret ? [item] : this.split(item).secrets;
    if (Array.isArray(item)) return item.flatMap((part) => this.secretsIn(part, isSecret));
    if (!isRecord(item)) return [];
    return Object.entries(item).flatMap(([key, part]) => this.secretsIn(part, this.isSecretField(item, key)));
  }

  private isSecretField(record: Record<string, unknown>, key: string): boolean {
    // In an object with a launch `phase`, `code` is a sunrise code. In a key-value pair, the key decides.
    if (key === 'code' && 'phase' in record) return true;
    if (key === 'value' && typeof record.key === 'string') return this.secretKey.test(record.key);
    // Unparsed elements and result details give their element's name in a field of their own.
    const element = 'namespace' in record ? record.name : record.element;
    const isContent = key === 'text' || key === 'value' || key === 'children';
    return this.secretKey.test(isContent && typeof element === 'string' ? element : key);
  }
}

/** Masks every occurrence of these secrets in any string within `value`. */
export function maskQuoted<T>(value: T, secrets: string[]): T {
  const forms = searchForms(secrets);
  const hide = (item: unknown): unknown => {
    if (typeof item === 'string') return hideRepeats([item], forms);
    if (Array.isArray(item)) return item.map(hide);
    return isRecord(item) ? Object.fromEntries(Object.entries(item).map(([key, part]) => [key, hide(part)])) : item;
  };
  return hide(value) as T;
}

/** Finds where a secret element's content ends. An end tag inside CDATA is part of the secret. */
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

function hideRepeats(visible: string[], secrets: string[]): string {
  return visible.map((part) => secrets.reduce((text, secret) => text.replaceAll(secret, MASK), part)).join(MASK);
}

/** Each secret in plain and XML-escaped form, longest first, so that a secret that contains another is fully masked. */
function searchForms(secrets: string[]): string[] {
  const distinct = unique(secrets.filter(({ length }) => length >= MIN_REPEAT_LENGTH)).slice(0, MAX_REPEATS);
  return unique(distinct.flatMap((secret) => [secret, escapeText(secret)])).sort((a, b) => b.length - a.length);
}
