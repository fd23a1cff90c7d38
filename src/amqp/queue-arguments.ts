import { CLASSIC, namesFor, type QueueType } from './names';

const DEAD_QUEUE_TTL_MS = 14 * 86_400_000;

/**
 * The delivery limit is as high as possible, so that outages cannot use it up (RabbitMQ 4 allows 20 by default). -1
 * means "no limit" to RabbitMQ 4 but "no redelivery" to RabbitMQ 3, and without the argument a requeued message goes to
 * the end of its queue.
 */
const QUORUM = { 'x-queue-type': 'quorum', 'x-delivery-limit': 2 ** 31 - 1 };

const QUORUM_FOR_REQUESTS = {
  ...QUORUM,
  'x-dead-letter-strategy': 'at-least-once',
  // Without this the strategy silently stays at-most-once.
  'x-overflow': 'reject-publish',
  // A queue counts no consumers while it elects a leader, so then only the queue itself can make a successor wait.
  'x-single-active-consumer': true,
};

/** The queues that one login needs, each with the arguments that eppq makes it with. */
export function queuesFor(exchange: string, login: string, type: QueueType): Map<string, Record<string, unknown>> {
  const names = namesFor(exchange);
  const [common, forRequests] = type === 'quorum' ? [QUORUM, QUORUM_FOR_REQUESTS] : [CLASSIC, CLASSIC];
  const requests = { ...forRequests, 'x-dead-letter-exchange': '', 'x-dead-letter-routing-key': names.dead };
  return new Map<string, Record<string, unknown>>([
    [names.dead, { ...common, 'x-message-ttl': DEAD_QUEUE_TTL_MS }],
    [names.queue(login), requests],
    [names.bulkQueue(login), requests],
    [names.events, common],
  ]);
}
