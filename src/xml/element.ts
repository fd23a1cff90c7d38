/** A parsed element, with its prefix resolved to a namespace. `attributes` omits namespace declarations. */
export interface XmlElement {
  namespace: string;
  name: string;
  attributes: Record<string, string>;
  /** The element's own text and CDATA, decoded and not trimmed. */
  text: string;
  children: XmlElement[];
}

/** XML that cannot be parsed or written. The message never quotes the document, which may hold a password. */
export class XmlError extends Error {}

export function childrenNamed(parent: XmlElement, name: string, namespace = parent.namespace): XmlElement[] {
  return parent.children.filter((child) => child.name === name && child.namespace === namespace);
}

export function childNamed(parent: XmlElement, name: string, namespace = parent.namespace): XmlElement | undefined {
  return parent.children.find((child) => child.name === name && child.namespace === namespace);
}
