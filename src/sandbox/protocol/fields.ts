import { childrenNamed, type XmlElement } from '../../xml/element';
import { elementBuilder } from '../../xml/write';
import { lowerCase } from '../registry/names';
import { Refusal, type ResultCode } from './results';

const SECRET_ELEMENTS = ['pw', 'newPW'];
export const BOOLEANS = ['0', '1', 'false', 'true'] as const;

/** Reads the children of an element as an XML Schema sequence. Unknown and out-of-order children are refused. */
export class Fields<Name extends string> {
  constructor(
    private readonly parent: XmlElement,
    order: readonly Name[],
  ) {
    if (parent.text.trim() !== '') throw new Refusal(2001, `<${parent.name}> cannot hold text`);
    let lastPosition = 0;
    for (const { name, namespace } of parent.children) {
      const position = namespace === parent.namespace ? order.findIndex((known) => known === name) : -1;
      if (position < 0) throw new Refusal(2001, `<${name}> does not belong in <${parent.name}>`);
      if (position < lastPosition) throw new Refusal(2001, `the order in <${parent.name}> is: ${order.join(', ')}`);
      lastPosition = position;
    }
  }

  /** Returns zero or more children of this name. */
  many(name: Name, max = Infinity): XmlElement[] {
    const found = childrenNamed(this.parent, name);
    if (found.length > max) throw new Refusal(2001, `<${this.parent.name}> takes at most ${max} <${name}>`);
    return found;
  }

  /** Returns one or more children of this name. */
  some(name: Name, max?: number): XmlElement[] {
    const found = this.many(name, max);
    if (found.length === 0) throw this.missing(name);
    return found;
  }

  one(name: Name): XmlElement {
    const [found] = this.many(name, 1);
    if (!found) throw this.missing(name);
    return found;
  }

  optional<Value>(name: Name, read: (element: XmlElement) => Value): Value | undefined {
    const [found] = this.many(name, 1);
    return found && read(found);
  }

  /** Checks an XML Schema choice: exactly one of these names must be present. */
  requireOneKindOf(...names: Name[]): void {
    const present = names.filter((name) => this.many(name).length > 0);
    if (present.length === 0) throw this.missing(names.join('> or <'));
    if (present.length > 1) throw new Refusal(2001, `<${this.parent.name}> cannot mix <${present.join('> and <')}>`);
  }

  private missing(name: string): Refusal {
    return new Refusal(2003, `<${this.parent.name}> needs <${name}>`);
  }
}

// The functions below read simple values. A stored value may appear in a later response, so each function is as strict
// as the value's XML Schema type.

export function collapseWhitespace(text: string): string {
  return text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
}

export function hasLength(text: string, min: number, max: number): boolean {
  // A character is one or two UTF-16 code units, so the string's length is usually enough to decide.
  if (text.length >= 2 * min && text.length <= max) return true;
  const characters = Array.from(text).length;
  return characters >= min && characters <= max;
}

/** Returns a refusal that quotes the element. Whitespace is collapsed, as a response cannot hold a carriage return. */
export function badValue(code: ResultCode, element: XmlElement, rule: string): Refusal {
  const quoted = SECRET_ELEMENTS.includes(element.name) ? undefined : collapseWhitespace(element.text);
  return new Refusal(code, `<${element.name}> ${rule}`, elementBuilder(element.namespace)(element.name, quoted));
}

/** Reads an XML Schema `normalizedString`: tabs and line breaks become spaces, and spaces are kept. */
export function normalizedString(element: XmlElement, min = 0, max = Infinity): string {
  return checkedText(element, element.text.replace(/[\t\r\n]/g, ' '), min, max);
}

/** Reads an XML Schema `token`: whitespace is collapsed and trimmed. */
export function token(element: XmlElement, min = 0, max = Infinity): string {
  return checkedText(element, collapseWhitespace(element.text), min, max);
}

export function tokenMatching(element: XmlElement, pattern: RegExp, expected: string): string {
  const text = token(element);
  if (!pattern.test(text)) throw badValue(2005, element, `must be ${expected}`);
  return text;
}

export function integer(element: XmlElement, min: number, max: number): number {
  const value = Number(tokenMatching(element, /^[+-]?\d+$/, 'a whole number'));
  if (value < min || value > max) throw badValue(2004, element, `must be from ${min} to ${max}`);
  return value;
}

export function attribute<const Value extends string>(
  element: XmlElement,
  name: string,
  allowed: readonly Value[],
  fallback?: Value,
): Value {
  const given = element.attributes[name] ?? fallback;
  if (given === undefined) throw badValue(2003, element, `needs the attribute ${name}`);
  const value = allowed.find((known) => known === collapseWhitespace(given));
  if (value === undefined)
    throw badValue(2005, element, `must have one of these as its ${name} attribute: ${allowed.join(', ')}`);
  return value;
}
export const isTrue = (text: string) => text === '1' || text === 'true';

export const dnsName = (element: XmlElement) => lowerCase(token(element, 1, 255));
export const contactId = (element: XmlElement) => token(element, 3, 16);

function checkedText(element: XmlElement, text: string, min: number, max: number): string {
  if (element.children.length > 0) throw new Refusal(2001, `<${element.name}> cannot hold elements`);
  if (hasLength(text, min, max)) return text;
  throw badValue(2005, element, max === Infinity ? 'cannot be empty' : `must have ${min} to ${max} characters`);
}
