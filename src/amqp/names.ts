import { type BrokerUrl, nodesOf } from './nodes';

export const QUEUE_TYPES = ['classic', 'quorum'] as const;
export type QueueType = (typeof QUEUE_TYPES)[number];

/**
 * The arguments of a classic queue. A queue with no type gets its virtual host's default, which may be quorum with a
 * limit of 20 deliveries.
 */
export const CLASSIC = { 'x-queue-type': 'classic' };

export interface BrokerSettings {
  url: BrokerUrl;
  exchange: string;
  queueType: QueueType;
}

/**
 * The names of eppq's exchanges and queues. All derive from the exchange's name, so several installations can share a
 * broker.
 */
export function namesFor(exchange: string) {
  return {
    requests: exchange,
    events: `${exchange}-events`,
    /** The exchange with copies of events, for observers such as `eppq events`. */
    watch: `${exchange}-events-watch`,
    dead: `${exchange}-dead`,
    /** An exclusive queue that serves as a lock while `eppq dead` reads the dead queue. */
    deadLock: `${exchange}-dead-lock`,
    queue: (login: string) => `${exchange}.${login}`,
    bulkQueue: (login: string) => `${exchange}-bulk.${login}`,
    loginOf(queue: string): string | undefined {
      const prefix = [`${exchange}.`, `${exchange}-bulk.`].find((start) => queue.startsWith(start));
      return prefix && queue.slice(prefix.length);
    },
  };
}

/** The broker's address, or those of its nodes, without credentials. */
export function addressOf(url: BrokerUrl): string {
  return nodesOf(url)
    .map((node) => new URL(node).host)
    .join(', ');
}
