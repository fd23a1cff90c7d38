// What goes out in place of a reply or an event that is above the broker's `max_message_size`.
import type { Event } from '../epp/event';
import type { Reply } from '../epp/reply';
import { isRecord, toList } from '../util/values';

/** Longer than any valid id, key or auth code, so that those stay whole. */
const MAX_TEXT_LENGTH = 255;

type Fields = Record<string, unknown>;
type Fits<Body> = (body: Body) => boolean;

interface Cut {
  field: string;
  bytes: number;
  apply: () => void;
}

export function encode(body: object): Buffer {
  return Buffer.from(JSON.stringify(body));
}

/** `present` gives the form that the caller is sent, which decides the size. */
export function shortenReply(reply: Reply, limit: number, present?: (reply: Reply) => object): object {
  const shown = (short: Reply) => (present ? { ...present(short), warnings: short.warnings } : short);
  return shown(shorten(reply, limit, (short) => encode(shown(short)).length <= limit));
}

export function shortenEvent(event: Event, limit: number): Event {
  const fits = (short: Event) => encode(short).length <= limit;
  if (event.type !== 'command.finished' || !event.data) return shorten(event, limit, fits);
  return { ...event, data: shorten(event.data, limit, (data) => fits({ ...event, data })) };
}

/** Makes as few cuts as it can, and names each in `warnings`. The result does not fit if even the ids are too much. */
function shorten<Body extends object>(whole: Body, limit: number, fits: Fits<Body>): Body {
  const body = JSON.parse(JSON.stringify(whole)) as Body & Fields;
  const notes: object[] = [];
  const noted = () => ({ ...body, warnings: [...toList(body.warnings), ...notes] });
  for (const { field, apply } of cutsIn(body)) {
    apply();
    notes.push({ field, message: `was left out or cut short: the broker's max_message_size is ${limit} bytes` });
    if (fits(noted())) break;
  }
  return noted();
}

/** `raw` goes first, since the other fields say the same. Then the largest part goes, and so on. */
function cutsIn(body: Fields): Cut[] {
  const [data, extension, error, queue] = [body.data, body.extension, body.error, body.queue].map((part) =>
    isRecord(part) ? part : {},
  ) as [Fields, Fields, Fields, Fields];
  const members = (owner: Fields, prefix: string) => Object.keys(owner).flatMap((key) => cutOf(owner, key, prefix));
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

/** A text keeps its start. A list or an object goes whole, because a part of it would pass for all of it. */
function cutOf(owner: Fields, key: string, prefix = ''): Cut[] {
  const [field, value] = [prefix + key, owner[key]];
  const text = typeof value === 'string' ? value : JSON.stringify(value ?? null);
  if (text.length <= MAX_TEXT_LENGTH) return [];
  const apply = () => {
    const isMessage = typeof value === 'string' && /message$/i.test(key);
    if (isMessage) owner[key] = text.slice(0, MAX_TEXT_LENGTH).replace(/[\ud800-\udbff]$/, '');
    else owner[key] = field === 'error.details' ? [] : /^(serverT|t)ransactionId$/.test(field) ? null : undefined;
  };
  return [{ field, bytes: Buffer.byteLength(text), apply }];
}
