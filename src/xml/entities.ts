const PREDEFINED = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
]);

/** Decodes entity and character references in one pass, so `&amp;lt;` gives `&lt;`. Unknown ones stay as written. */
export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(#x[\da-fA-F]{1,8}|#\d{1,8}|[a-z]{2,4});/g, (reference, name: string) => {
    if (!name.startsWith('#')) return PREDEFINED.get(name) ?? reference;
    const codePoint = Number(`0${name.slice(1)}`);
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : reference;
  });
}

export function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
