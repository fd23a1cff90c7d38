import { type Event, eventId, type EventType } from '../epp/event';
import type { QueueState, Response } from '../epp/response/response';
import { omitUndefined } from '../util/values';

/**
 * The limit on the XML that one message's events repeat between them. Above it only the first event carries the XML, or
 * the total size would grow with the square of the number of domains listed.
 */
const MAX_REPEATED_CHARACTERS = 8 * 1024 * 1024;
const MAX_REPEATED_TEXT_LENGTH = 255;

/** Returns the events for a poll message, readable or not: one event, or one for each domain that the message lists. */
export function eventsFor(registry: string, response: Response, { id, date, message }: QueueState): Event[] {
  const { data, source, extension, unparsed, raw } = response;
  const split = (data && source?.parser.split?.(data, message ?? '')) ?? [];
  const parts = split.length > 0 ? split : [data];
  const type = typeOf(response, message ?? '');
  const time = date !== undefined && date.length <= MAX_REPEATED_TEXT_LENGTH ? date : new Date().toISOString();
  const canRepeatXml = parts.length * raw.length <= MAX_REPEATED_CHARACTERS;
  // The event id is a hash of the message's content. The message id is not enough, because some registries reuse ids.
  // The raw frame will not do, because its transaction ids differ with each delivery.
  const untyped = unparsed?.map((element) => ({ ...element, text: withoutTransactionIds(element.text) }));
  const messageId = eventId(registry, id, date, message, data, extension, untyped);

  const fullFields = { message: message ?? null, extension, unparsed, raw };
  const laterFields = canRepeatXml ? fullFields : { message: message?.slice(0, MAX_REPEATED_TEXT_LENGTH) ?? null };

  return parts.map((part, index): Event => {
    const [ownId, rest] = index === 0 ? [messageId, fullFields] : [eventId(messageId, index), laterFields];
    return omitUndefined({ id: ownId, type, registry, time, data: part, ...rest });
  });
}

/** Cuts off the `<trID>` at the end of a frame that could not be parsed and was kept as text. */
function withoutTransactionIds(text: string): string {
  const tags = [...text.matchAll(/<([\w.-]{1,64}:)?trID[\s>]/g)];
  return text.slice(0, tags.at(-1)?.index);
}

function typeOf({ data, source, extension }: Response, message: string): EventType {
  const announced = data && source?.parser.eventType?.(data, message);
  return announced ?? (extension?.changePoll ? 'object.changed' : 'message.other');
}
