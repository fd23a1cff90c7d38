import type { EppEvent } from './event';
import type { CommandData } from './generated/data';
import type { Caller } from './caller';
import type { CallOptions, CommandName } from './method';
import type { Receipt } from './reply';

export interface ConnectOptions {
  /** One node, or a cluster's: a list, or its JSON text. Default: `amqp://guest:guest@localhost`. */
  url?: string | readonly string[];
  /** The worker's `rabbitmq.exchange`. Default: `epp`. */
  exchange?: string;
  /** The login for calls that name none. */
  registry?: string;
  /** For calls that give none. Default: 120000. */
  timeoutMs?: number;
  /** Told of what the client recovers from: a lost connection, a handler that threw. Default: a process warning. */
  onError?: (error: Error) => void;
}

export interface Subscription {
  /** Waits for the running handler. The other events stay in the queue. */
  close: () => Promise<void>;
}

export interface Client extends Caller {
  /** Resolves once the broker holds the request. Its reply comes as a `command.finished` event with the same key. */
  enqueue: <Name extends CommandName>(
    command: Name,
    data: CommandData[Name],
    options?: CallOptions,
  ) => Promise<Receipt>;
  /** Acknowledges each event once the handler has finished with it. If that throws, the event comes again later. */
  consumeEvents: (handler: (event: EppEvent) => unknown, options?: { queue?: string }) => Promise<Subscription>;
}
