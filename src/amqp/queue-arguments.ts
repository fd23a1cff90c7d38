import { CLASSIC, namesFor, type QueueType } from './names';

const DEAD_KEPT_MS = 14 * 86_400_000;

/**
 * Outages must not use up a message's deliveries, of which RabbitMQ 4 allows 20. Its -1 for "no limit" means "none" to
 * RabbitMQ 3, and with no limit at all a message that is given back goes to the end of its queue.
 */
const QUORUM = { 'x-queue-type': 'quorum', 'x-delivery-limit': 2 ** 31 - 1 };

const QUORUM_OF_REQUESTS = {
  ...QUORUM,
  'x-dead-letter-strategy': 'at-least-once',
  // Without this the strategy silently stays at-most-once.
  'x-overflow': 'reject-publish',
  // While it elects a leader, a queue counts no consumers. Then only the queue itself can make a successor wait.
  'x-single-active-consumer': true,
};

/** The queues that one login needs, each with the arguments that eppq makes it with. */
export function queuesFor(exchange: string, login: string, type: QueueType): Map<string, Record<string, unknown>> {
  const names = namesFor(exchange);
  const [common, ofRequests] = type === 'quorum' ? [QUORUM, QUORUM_OF_REQUESTS] : [CLASSIC, CLASSIC];
  const requests = { ...ofRequests, 'x-dead-letter-exchange': '', 'x-dead-letter-routing-key': names.dead };
  return new Map<string, Record<string, unknown>>([
    [names.dead, { ...common, 'x-message-ttl': DEAD_KEPT_MS }],
    [names.queue(login), requests],
    [names.bulkQueue(login), requests],
    [names.events, common],
  ]);
}
