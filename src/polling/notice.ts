import { type Event, eventId, type EventType } from '../epp/event';
import type { QueueState, Response } from '../epp/response/response';
import { present } from '../util/values';

/** Beyond this, in all, only a message's first event carries its XML, or a long list would cost its own square. */
const MAX_REPEATED_CHARACTERS = 8 * 1024 * 1024;
const MAX_REPEATED_TEXT_LENGTH = 255;

/** The events for a registry message, readable or not: one, or one for each domain that it lists. */
export function eventsFor(registry: string, response: Response, { id, date, message }: QueueState): Event[] {
  const { data, source, extension, unparsed, raw } = response;
  const split = (data && source?.parser.split?.(data, message ?? '')) ?? [];
  const parts = split.length > 0 ? split : [data];
  const type = typeOf(response, message ?? '');
  const time = date !== undefined && date.length <= MAX_REPEATED_TEXT_LENGTH ? date : new Date().toISOString();
  const isRepeated = parts.length * raw.length <= MAX_REPEATED_CHARACTERS;
  // Not the id alone: some registries use an id again. Not the raw frame: its transaction ids differ each time.
  const untyped = unparsed?.map((element) => ({ ...element, text: withoutTransactionIds(element.text) }));
  const messageId = eventId(registry, id, date, message, data, extension, untyped);

  const whole = { message: message ?? null, extension, unparsed, raw };
  const later = isRepeated ? whole : { message: message?.slice(0, MAX_REPEATED_TEXT_LENGTH) ?? null };

  return parts.map((part, index): Event => {
    const [ownId, rest] = index === 0 ? [messageId, whole] : [eventId(messageId, index), later];
    return present({ id: ownId, type, registry, time, data: part, ...rest });
  });
}

/** A frame that cannot be parsed is kept as one text, and its own ids come last. */
function withoutTransactionIds(text: string): string {
  const tags = [...text.matchAll(/<([\w.-]{1,64}:)?trID[\s>]/g)];
  return text.slice(0, tags.at(-1)?.index);
}

function typeOf({ data, source, extension }: Response, message: string): EventType {
  const told = data && source?.parser.announces?.(data, message);
  return told ?? (extension?.changePoll ? 'object.changed' : 'message.other');
}
