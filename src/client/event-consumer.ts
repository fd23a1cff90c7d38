import type { Channel, Message } from 'amqplib';
import type { BrokerUrl } from '../amqp/nodes';
import { sharedAbortController } from '../util/signals';
import { isRecord, messageOf } from '../util/values';
import { backoff, pause } from '../util/waiting';
import type { EppEvent } from './client';
import { type ActiveConnection, ReconnectingConnection } from './reconnecting-connection';
import { parseJson } from './rpc-channel';

/** Events that wait for a retry stay unacknowledged, so this many failing events block the rest of the queue. */
const PREFETCH = 100;
const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 60_000;

/**
 * Passes events to a handler one at a time, and acknowledges each one after the handler has finished. It uses its own
 * connection, because a broker alarm blocks a publishing connection, including its acknowledgements.
 */
export class EventConsumer {
  private readonly connection: ReconnectingConnection<void>;
  private readonly closing = sharedAbortController();
  private channel?: Channel;
  private handlerChain: Promise<unknown> = Promise.resolve();
  private closed?: Promise<void>;

  constructor(
    url: BrokerUrl,
    private readonly queue: string,
    private readonly handler: (event: EppEvent) => unknown,
    private readonly onError: (error: Error) => void,
  ) {
    this.connection = new ReconnectingConnection(url, 'eppq client events', (active) => this.consume(active), onError);
  }

  open(): Promise<void> {
    return this.connection.open();
  }

  close(): Promise<void> {
    this.closing.abort();
    return (this.closed ??= this.handlerChain.then(async () => {
      // Closing the channel first ensures that the broker has received every acknowledgement.
      await this.connection.close(() => this.channel?.close());
    }));
  }

  private async consume(active: ActiveConnection): Promise<void> {
    const channel = (this.channel = await active.connection.createChannel());
    channel.on('error', active.end);
    await channel.prefetch(PREFETCH);
    await channel.consume(this.queue, (message) => {
      if (!message) active.end(new Error(`the queue ${this.queue} was deleted`));
      // `deliver` rejects if the channel has just closed. The broker then redelivers every unacknowledged event.
      else this.deliver(message, channel, active.ended).catch(active.end);
    });
  }

  /**
   * A failed event is retried here instead of being requeued. The broker would redeliver it at once, and a quorum queue
   * would drop it at the delivery limit.
   */
  private async deliver(message: Message, channel: Channel, ended: AbortSignal): Promise<void> {
    const event = parseJson(message.content);
    if (!isEvent(event)) {
      this.onError(new Error(`A message in ${this.queue} is not an event, and was rejected`));
      channel.reject(message, false);
      return;
    }
    const isStopped = () => ended.aborted || this.closing.signal.aborted;
    const attempt = async () => {
      if (isStopped() || !(await this.runHandler(event))) return false;
      channel.ack(message);
      return true;
    };
    for (let failures = 1; !isStopped() && !(await this.runSerially(attempt)); failures++) {
      await pause(backoff(failures, FIRST_RETRY_MS, MAX_RETRY_MS), ended, this.closing.signal);
    }
  }

  private async runHandler(event: EppEvent): Promise<boolean> {
    try {
      await this.handler(event);
      return true;
    } catch (cause) {
      this.onError(
        new Error(`The handler failed on event ${event.id}, which will be retried: ${messageOf(cause)}`, { cause }),
      );
      return false;
    }
  }

  private runSerially<T>(work: () => Promise<T>): Promise<T> {
    const result = this.handlerChain.then(work);
    this.handlerChain = result.catch(() => undefined);
    return result;
  }
}

function isEvent(value: unknown): value is EppEvent {
  return isRecord(value) && typeof value.id === 'string' && typeof value.type === 'string';
}
