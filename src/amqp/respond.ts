import type { EventSink } from '../epp/event';
import { commandFinished } from '../execution/command-finished';
import type { Answer } from '../execution/executor';
import type { Translation } from '../execution/request-context';
import type { Log } from '../util/log';
import { backoff, pause } from '../util/waiting';
import type { Broker } from './broker';
import { deadLetterOptions, TRUNCATED } from './dead-letter';
import type { Delivery } from './delivery';
import { encode, shortenReply } from './shorten';

const DIRECT_REPLY_TO = 'amq.rabbitmq.reply-to';

export interface ReplyTargets {
  broker: Broker;
  /** Takes a reply that has no queue to go to, as `command.finished`. */
  events: EventSink;
  log: Log;
}

/**
 * Publishes a reply to its `replyTo`, or else as an event. Resolves once the broker holds it, so that the request may
 * be acknowledged.
 */
export async function respond(
  { broker, events, log }: ReplyTargets,
  delivery: Delivery,
  { reply, entry, formatReply }: Answer & Pick<Translation, 'formatReply'>,
): Promise<void> {
  const { replyTo, correlationId, identity } = delivery;
  if (replyTo !== undefined) {
    // A reply that may be about a write must not be lost. Some of those have no journal entry, and so no other record.
    const mustNotBeLost =
      entry !== undefined ||
      ['invalid', 'unknown'].includes(reply.outcome) ||
      reply.error?.type === 'journal-unavailable';
    const isDirect = replyTo.startsWith(DIRECT_REPLY_TO);
    // The broker returns a direct reply as unroutable even when it arrives, so `mandatory` is of no use there.
    const mandatory = mustNotBeLost && !isDirect;
    const options = { correlationId, contentType: 'application/json', persistent: true, mandatory };
    const publish = (content: Buffer) => {
      const message = { exchange: '', routingKey: replyTo, content, options };
      return isDirect ? broker.publishWithIsolation(message, identity.isRedelivery) : broker.publish(message);
    };
    const shorten = (limit: number) => encode(shortenReply(reply, limit, formatReply));
    const isTaken = await broker.withinSizeLimit(encode(formatReply?.(reply) ?? reply), shorten, publish);
    if (isTaken || !mustNotBeLost) return;
    log.warn({ entry, replyTo }, 'No queue took the reply, so it goes out as an event');
  }

  const event = commandFinished(reply, entry, identity);
  if (broker.topology.eventsQueue) await publishUntilAccepted(() => events.publish(event), broker.names.events, log);
  else if (!(await events.publish(event))) log.warn({ entry }, 'No queue takes command.finished events');
}

/** Copies a request to the dead queue, with all that a replay needs. */
export async function deadLetter(broker: Broker, delivery: Delivery, reason: string, log: Log): Promise<void> {
  const whole = delivery.message.content;
  const publish = (content: Buffer) => {
    const options = deadLetterOptions(delivery, content === whole ? reason : reason + TRUNCATED);
    return broker.publishToOwnQueue({ exchange: '', routingKey: broker.names.dead, content, options });
  };
  // The broker took this request once, so it is too large only if the limit has been lowered since.
  const truncate = (limit: number) => whole.subarray(0, limit);
  await publishUntilAccepted(() => broker.withinSizeLimit(whole, truncate, publish), broker.names.dead, log);
}

async function publishUntilAccepted(publish: () => Promise<boolean>, queue: string, log: Log): Promise<void> {
  for (let failures = 1; !(await publish()); failures++) {
    log.warn(`The queue ${queue} refuses messages; trying again`);
    await pause(backoff(failures, 500, 30_000));
  }
}
