import { isRecord } from '../util/values';

export const MAX_REQUEST_BYTES = 1024 * 1024;
const MAX_DEPTH = 32;

const utf8 = new TextDecoder('utf-8', { fatal: true });

/**
 * Returns the JSON object in a message, or a text that says what is wrong. That text never quotes the message, which
 * may hold a secret.
 */
export function readBody(body: Uint8Array): Record<string, unknown> | string {
  if (body.length > MAX_REQUEST_BYTES) return `is ${body.length} bytes; the limit is ${MAX_REQUEST_BYTES}`;
  let value: unknown;
  try {
    value = JSON.parse(utf8.decode(body));
  } catch (error) {
    if (body.subarray(0, 4).includes(0)) return 'must be UTF-8, and looks like UTF-16';
    if (!(error instanceof SyntaxError)) return 'must be UTF-8, and holds bytes that are not';
    const position = / at position (\d+)/.exec(error.message)?.[1];
    return position ? `is not valid JSON, at character ${Number(position) + 1}` : 'is not valid JSON';
  }
  if (!isRecord(value)) return 'must be a JSON object with "command" and "data"';
  return isDeeperThan(value, MAX_DEPTH) ? `is nested more than ${MAX_DEPTH} levels deep` : value;
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((item) => isDeeperThan(item, levels - 1));
}
