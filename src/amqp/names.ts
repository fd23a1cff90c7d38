import { type BrokerUrl, nodesOf } from './nodes';

export const QUEUE_TYPES = ['classic', 'quorum'] as const;
export type QueueType = (typeof QUEUE_TYPES)[number];

/** A queue that names no type gets its virtual host's default, which may be quorum with a limit of 20 deliveries. */
export const CLASSIC = { 'x-queue-type': 'classic' };

export interface BrokerSettings {
  url: BrokerUrl;
  exchange: string;
  queueType: QueueType;
}

/** Every name derives from the exchange's, so that several installations can share a broker. */
export function namesFor(exchange: string) {
  return {
    requests: exchange,
    events: `${exchange}-events`,
    /** Copies of events, for those who only look on. */
    watch: `${exchange}-events-watch`,
    dead: `${exchange}-dead`,
    /** Exists while `eppq dead` reads that queue. */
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
