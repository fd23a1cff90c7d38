import { omitUndefined } from '../../util/values';
import { decodeEntities, escapeText } from '../../xml/entities';
import { markupOnly } from '../../xml/markup';
import { toWritable } from '../../xml/write';
import type { QueueState, Response } from './response';

const PREFIX = '(?:[\\w.-]{1,64}:)?';
const AUTH_CODE = new RegExp(`(<(${PREFIX}pw)(?:\\s[^<>]{0,200})?(?<!/)>)(?!<!\\[CDATA)([^]{0,1024}?)(</\\2>)`, 'g');
const BARE_AMPERSAND = /<!\[CDATA\[[^]*?(?:\]\]>|$)|&(?!#?\w{1,10};)/g;

/** Fixes the most common fault in malformed XML: text that the registry did not escape, especially in auth codes. */
export function repair(xml: string): string {
  return xml
    .replace(
      AUTH_CODE,
      (_, open: string, __, code: string, close: string) => open + escapeText(decodeEntities(code)) + close,
    )
    .replace(BARE_AMPERSAND, (found) => (found === '&' ? '&amp;' : found));
}

/** Extracts the result code and the ids from a response that cannot be parsed. The whole text goes to `unparsed`. */
export function salvage(raw: string): Response | undefined {
  const markup = markupOnly(raw);
  const code = Number(/^[12]\d{3}$/.exec(attributeOf(markup, 'result', 'code') ?? '')?.[0]);
  if (!code) return undefined;
  const message = textOf(markup, 'msg');
  // The last `<trID>` is the response's own. A poll message may quote another command's ids before it.
  const idsStart = [...markup.matchAll(new RegExp(`<${PREFIX}trID[\\s>]`, 'g'))].at(-1)?.index;
  const ids = idsStart === undefined ? '' : markup.slice(idsStart);
  return omitUndefined({
    code,
    message,
    details: code >= 2000 ? [{ code, message: message ?? '' }] : [],
    data: null,
    queue: queueOf(markup),
    unparsed: [{ namespace: '', name: 'malformed', attributes: {}, text: raw, children: [] }],
    transactionId: textOf(ids, 'clTRID'),
    serverTransactionId: textOf(ids, 'svTRID'),
    raw,
  });
}

function queueOf(markup: string): QueueState | undefined {
  const id = attributeOf(markup, 'msgQ', 'id');
  return id === undefined ? undefined : { id, count: Number(attributeOf(markup, 'msgQ', 'count')) || 0 };
}

function attributeOf(markup: string, element: string, attribute: string): string | undefined {
  const tag = new RegExp(`<${PREFIX}${element}\\s[^<>]{0,1024}>`).exec(markup)?.[0] ?? '';
  const value = new RegExp(`\\s${attribute}\\s*=\\s*(["'])(.*?)\\1`).exec(tag)?.[2];
  return value && toWritable(decodeEntities(value).trim());
}

function textOf(markup: string, element: string): string | null {
  const text = new RegExp(`<${PREFIX}${element}(?:\\s[^<>]{0,1024})?>([^<]*)</`).exec(markup)?.[1];
  return decodeEntities(text ?? '').trim() || null;
}
