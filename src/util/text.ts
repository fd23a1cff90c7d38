/** A mistake in the user's input. Its message is shown without a stack trace. */
export class UsageError extends Error {}

/**
 * Decodes a text file that is UTF-8 or UTF-16, with or without a byte-order mark. A Windows code page is refused,
 * because a wrong guess would silently alter a password or a name.
 */
export function decodeText(bytes: Buffer, name: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1).join().split('\n').length;
    throw new UsageError(`${name}, line ${line}: not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
}

/** Detects UTF-16 by its byte-order mark or by a zero among the first two bytes. Anything else is taken as UTF-8. */
export function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** Escapes control characters, so that untrusted text cannot control a terminal or fake a line of output. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, unicodeEscape);
}

/** `JSON.stringify` with every control character escaped. By itself it escapes only some of them. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).split('\n').map(printable).join('\n');
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Formats a table row with fixed column widths, for output that is printed before all rows are known. */
export function alignedRow(cells: string[], widths: number[]): string {
  return cells
    .map((cell, column) => printable(cell).padEnd(widths[column] ?? 0))
    .join('  ')
    .trimEnd();
}
