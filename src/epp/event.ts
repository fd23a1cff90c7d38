import { createHash } from 'node:crypto';
import type { Unparsed } from './response/reader';

export type EventType =
  | `transfer.${'requested' | 'approved' | 'rejected' | 'cancelled'}`
  | `action.${'completed' | 'failed'}`
  | 'object.changed'
  | 'balance.low'
  | 'maintenance.announced'
  | 'message.other'
  | 'command.finished'
  | `login.${'down' | 'up'}`;

export interface Event {
  id: string;
  type: EventType;
  registry: string;
  time: string;
  message: string | null;
  data: object | null;
  extension?: Record<string, unknown>;
  unparsed?: Unparsed[];
  raw?: string;
  /** What was left out, if the whole event is above the broker's `max_message_size`. */
  warnings?: { field: string; message: string }[];
}

/** Where all of a worker's events go. */
export interface EventSink {
  /** Resolves to `true` once the event is safely held, and to `false` if no queue took it. */
  publish(event: Event): Promise<boolean>;
}

/** The same facts give the same id, in any process, so that consumers can drop a second delivery. */
export function eventId(...facts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 32);
}
