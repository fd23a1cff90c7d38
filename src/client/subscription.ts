import type { Channel, Message } from 'amqplib';
import type { BrokerUrl } from '../amqp/nodes';
import { sharedAbort } from '../util/signals';
import { isRecord, messageOf } from '../util/values';
import { backoff, pause } from '../util/waiting';
import type { EppEvent } from './event';
import { readJson } from './rpc-channel';
import { type ActiveConnection, ReconnectingConnection } from './reconnecting-connection';

/** Also how many events can be waiting for another try before the rest have to wait too. */
const PREFETCH = 100;
const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 60_000;

/**
 * Hands events to a handler one at a time, and acknowledges each after it. It has a connection of its own, because an
 * alarm stops one that publishes, and its acknowledgements with it.
 */
export class EventConsumer {
  private readonly lines: ReconnectingConnection<void>;
  private readonly closing = sharedAbort();
  private channel?: Channel;
  private latest: Promise<unknown> = Promise.resolve();
  private closed?: Promise<void>;

  constructor(
    url: BrokerUrl,
    private readonly queue: string,
    private readonly handler: (event: EppEvent) => unknown,
    private readonly onError: (error: Error) => void,
  ) {
    this.lines = new ReconnectingConnection(url, 'eppq client events', (contact) => this.consume(contact), onError);
  }

  open(): Promise<void> {
    return this.lines.open();
  }

  close(): Promise<void> {
    this.closing.abort();
    return (this.closed ??= this.latest.then(async () => {
      // Closing the channel first makes sure that the broker has had every acknowledgement.
      await this.lines.close(() => this.channel?.close());
    }));
  }

  private async consume(contact: ActiveConnection): Promise<void> {
    const channel = (this.channel = await contact.connection.createChannel());
    channel.on('error', contact.end);
    await channel.prefetch(PREFETCH);
    await channel.consume(this.queue, (message) => {
      if (!message) contact.end(new Error(`the queue ${this.queue} was deleted`));
      // The channel has just closed, and the broker delivers again what it did not hear about.
      else this.deliver(message, channel, contact.ended).catch(contact.end);
    });
  }

  /** A failed event is held, not given back: the broker would return it at once, and a quorum queue drop it in the end. */
  private async deliver(message: Message, channel: Channel, ended: AbortSignal): Promise<void> {
    const event = readJson(message.content);
    if (!isEvent(event)) {
      this.onError(new Error(`A message in ${this.queue} is not an event, and was rejected`));
      channel.reject(message, false);
      return;
    }
    const isOver = () => ended.aborted || this.closing.signal.aborted;
    const attempt = async () => {
      if (isOver() || !(await this.isHandled(event))) return false;
      channel.ack(message);
      return true;
    };
    for (let failures = 1; !isOver() && !(await this.inTurn(attempt)); failures++) {
      await pause(backoff(failures, FIRST_RETRY_MS, MAX_RETRY_MS), ended, this.closing.signal);
    }
  }

  private async isHandled(event: EppEvent): Promise<boolean> {
    try {
      await this.handler(event);
      return true;
    } catch (cause) {
      this.onError(
        new Error(`The handler failed on event ${event.id}, which will come again: ${messageOf(cause)}`, { cause }),
      );
      return false;
    }
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.latest.then(work);
    this.latest = result.catch(() => undefined);
    return result;
  }
}

function isEvent(value: unknown): value is EppEvent {
  return isRecord(value) && typeof value.id === 'string' && typeof value.type === 'string';
}
