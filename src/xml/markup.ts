const COMMENT_OR_CDATA = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)/g;

/** Replaces comments and CDATA with spaces of equal length, so that a search finds only real tags at their offsets. */
export function markupOnly(xml: string): string {
  return xml.includes('<!') ? xml.replace(COMMENT_OR_CDATA, (section) => ' '.repeat(section.length)) : xml;
}
