// Shortens a reply or an event that is above the broker's `max_message_size`.
import type { Event } from '../epp/event';
import type { Reply } from '../epp/reply';
import { isRecord, toList } from '../util/values';

/** Longer than any valid id, key or auth code, so that those stay whole. */
const MAX_TEXT_LENGTH = 255;

type Fields = Record<string, unknown>;
type Fits<Body> = (body: Body) => boolean;

/** One field that can be left out or shortened, with its size. */
interface Cut {
  field: string;
  bytes: number;
  apply: () => void;
}

export function encode(body: object): Buffer {
  return Buffer.from(JSON.stringify(body));
}

/** Shortens a reply. `formatReply` converts it to the caller's format, whose size is the one that counts. */
export function shortenReply(reply: Reply, limit: number, formatReply?: (reply: Reply) => object): object {
  const shown = (short: Reply) => (formatReply ? { ...formatReply(short), warnings: short.warnings } : short);
  return shown(shorten(reply, limit, (short) => encode(shown(short)).length <= limit));
}

export function shortenEvent(event: Event, limit: number): Event {
  const fits = (short: Event) => encode(short).length <= limit;
  if (event.type !== 'command.finished' || !event.data) return shorten(event, limit, fits);
  return { ...event, data: shorten(event.data, limit, (data) => fits({ ...event, data })) };
}

/**
 * Makes as few cuts as it can, and names each in `warnings`. The result is still too large if the ids alone exceed the
 * limit.
 */
function shorten<Body extends object>(whole: Body, limit: number, fits: Fits<Body>): Body {
  const body = JSON.parse(JSON.stringify(whole)) as Body & Fields;
  const cutWarnings: object[] = [];
  const withWarnings = () => ({ ...body, warnings: [...toList(body.warnings), ...cutWarnings] });
  for (const { field, apply } of cutsIn(body)) {
    apply();
    cutWarnings.push({ field, message: `was left out or cut short: the broker's max_message_size is ${limit} bytes` });
    if (fits(withWarnings())) break;
  }
  return withWarnings();
}

/**
 * Lists the possible cuts in order: `raw` first, since the other fields say the same, and then by size, largest first.
 */
function cutsIn(body: Fields): Cut[] {
  const [data, extension, error, queue] = [body.data, body.extension, body.error, body.queue].map((part) =>
    isRecord(part) ? part : {},
  ) as [Fields, Fields, Fields, Fields];
  const members = (parent: Fields, prefix: string) => Object.keys(parent).flatMap((key) => cutOf(parent, key, prefix));
  const topLevel = ['unparsed', 'warnings', 'message', 'resultMessage', 'transactionId', 'serverTransactionId'];
  const others = [
    ...topLevel.flatMap((key) => cutOf(body, key)),
    ...members(data, 'data.'),
    ...members(extension, 'extension.'),
    ...members(error, 'error.'),
    ...members(queue, 'queue.'),
  ];
  return [...cutOf(body, 'raw'), ...others.sort((a, b) => b.bytes - a.bytes)];
}

/**
 * Returns the cut for a long field. A message keeps its start. Anything else is removed whole, because a part of it
 * could be mistaken for all of it.
 */
function cutOf(parent: Fields, key: string, prefix = ''): Cut[] {
  const [field, value] = [prefix + key, parent[key]];
  const text = typeof value === 'string' ? value : JSON.stringify(value ?? null);
  if (text.length <= MAX_TEXT_LENGTH) return [];
  const apply = () => {
    const isMessage = typeof value === 'string' && /message$/i.test(key);
    if (isMessage) parent[key] = text.slice(0, MAX_TEXT_LENGTH).replace(/[\ud800-\udbff]$/, '');
    else parent[key] = field === 'error.details' ? [] : /^(serverT|t)ransactionId$/.test(field) ? null : undefined;
  };
  return [{ field, bytes: Buffer.byteLength(text), apply }];
}
