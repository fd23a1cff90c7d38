import type { Answer } from '../execution/executor';
import { commandFinished } from '../execution/finished';
import type { Translation } from '../execution/translation';
import type { Log } from '../util/log';
import { backoff, pause } from '../util/waiting';
import type { Broker } from './broker';
import type { Delivery } from './delivery';
import { deadLetterOptions, TRUNCATED } from './dead-letter';
import { encode, shortenReply } from './shorten';
import type { EventSink } from '../epp/event';

const DIRECT_REPLY_TO = 'amq.rabbitmq.reply-to';

export interface ReplyTargets {
  broker: Broker;
  /** Takes a reply that has no queue to go to, as `command.finished`. */
  events: EventSink;
  log: Log;
}

/** Resolves once the broker holds the reply, so that its request may be acknowledged. */
export async function respond(
  { broker, events, log }: ReplyTargets,
  delivery: Delivery,
  { reply, entry, present }: Answer & Pick<Translation, 'present'>,
): Promise<void> {
  const { replyTo, correlationId, identity } = delivery;
  if (replyTo !== undefined) {
    // Without an entry, these may still be all that is ever said about a write.
    const matters =
      entry !== undefined ||
      ['invalid', 'unknown'].includes(reply.outcome) ||
      reply.error?.type === 'journal-unavailable';
    const isDirect = replyTo.startsWith(DIRECT_REPLY_TO);
    // The broker takes a direct reply for unroutable even when it arrives, so there it cannot be asked.
    const mandatory = matters && !isDirect;
    const options = { correlationId, contentType: 'application/json', persistent: true, mandatory };
    const publish = (content: Buffer) => {
      const message = { exchange: '', routingKey: replyTo, content, options };
      return isDirect ? broker.publishWarily(message, identity.isRedelivery) : broker.publish(message);
    };
    const shorten = (limit: number) => encode(shortenReply(reply, limit, present));
    const isTaken = await broker.withinSizeLimit(encode(present?.(reply) ?? reply), shorten, publish);
    if (isTaken || !matters) return;
    log.warn({ entry, replyTo }, 'No queue took the reply, so it goes out as an event');
  }

  const event = commandFinished(reply, entry, identity);
  if (broker.topology.eventsQueue) await insist(() => events.publish(event), broker.names.events, log);
  else if (!(await events.publish(event))) log.warn({ entry }, 'No queue takes command.finished events');
}

/** Copies a request to the dead queue, with all that a replay needs. */
export async function deadLetter(broker: Broker, delivery: Delivery, reason: string, log: Log): Promise<void> {
  const whole = delivery.message.content;
  const publish = (content: Buffer) => {
    const options = deadLetterOptions(delivery, content === whole ? reason : reason + TRUNCATED);
    return broker.publishToOurs({ exchange: '', routingKey: broker.names.dead, content, options });
  };
  // The broker took this request once, so it is too large only if the limit has been lowered since.
  const truncate = (limit: number) => whole.subarray(0, limit);
  await insist(() => broker.withinSizeLimit(whole, truncate, publish), broker.names.dead, log);
}

async function insist(publish: () => Promise<boolean>, queue: string, log: Log): Promise<void> {
  for (let failures = 1; !(await publish()); failures++) {
    log.warn(`The queue ${queue} refuses messages; trying again`);
    await pause(backoff(failures, 500, 30_000));
  }
}
