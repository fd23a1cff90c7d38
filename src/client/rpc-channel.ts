import { randomUUID } from 'node:crypto';
import type { Message } from 'amqplib';
import { isAccessRefused, isNotFound } from '../amqp/dial';
import { CLASSIC } from '../amqp/names';
import { MessageTooLarge, Publisher } from '../amqp/publisher';
import type { Reply } from '../epp/reply';
import { isRecord } from '../util/values';
import { deferred, type Deferred, unlessAborted } from '../util/waiting';
import type { ActiveConnection } from './reconnecting-connection';

/** What became of one copy of a request. Only `unroutable` and `too-large` prove that nothing will come of it. */
export type PublishResult =
  | { kind: 'answered'; reply: Reply }
  | { kind: 'queued' | 'unroutable' }
  | { kind: 'too-large'; fault: string }
  | { kind: 'lost' };

export interface Copy {
  routingKey: string;
  body: Buffer;
  wantsReply: boolean;
}

/** By the id of each copy. */
type Waiting = Map<unknown, (fate: PublishResult) => void>;

/** Publishes requests and pairs them with their replies, for as long as one connection lasts. */
export class RpcChannel {
  alarm?: { reason: string; over: Deferred<void> };
  private exchangeCheck?: Promise<boolean>;

  private constructor(
    private readonly contact: ActiveConnection,
    private readonly publisher: Publisher,
    private readonly waiting: Waiting,
    private readonly exchange: string,
    private readonly replyTo: string,
  ) {
    const { connection, ended } = contact;
    const allClear = () => {
      this.alarm?.over.resolve();
      this.alarm = undefined;
    };
    connection.on('blocked', (reason) => (this.alarm ??= { reason, over: deferred() }));
    connection.on('unblocked', allClear);
    ended.addEventListener('abort', () => {
      allClear();
      for (const settle of this.waiting.values()) settle({ kind: 'lost' });
    });
  }

  static async open(contact: ActiveConnection, exchange: string): Promise<RpcChannel> {
    const waiting: Waiting = new Map();
    const onReturn = ({ properties }: Message) => waiting.get(properties.messageId)?.({ kind: 'unroutable' });
    const publisher = await Publisher.open(contact.connection, { onReturn, onError: contact.end });
    const channel = await contact.connection.createChannel();
    channel.on('error', contact.end);
    // Not direct reply-to: when a queue has gone, the worker can tell, and publishes a write's reply as an event.
    const { queue } = await channel.assertQueue('', { exclusive: true, arguments: CLASSIC });
    const line = new RpcChannel(contact, publisher, waiting, exchange, queue);
    const receive = (message: Message | null) =>
      message ? line.receive(message) : contact.end(new Error('the reply queue was deleted'));
    await channel.consume(queue, receive, { noAck: true });
    return line;
  }

  get isClear(): boolean {
    return !this.contact.ended.aborted && !this.alarm;
  }

  /** Asked beforehand, because publishing to a missing exchange ends the channel and leaves every request in doubt. */
  hasExchange(): Promise<boolean> {
    const check = async () => {
      const channel = await this.contact.connection.createChannel();
      await channel.on('error', () => undefined).checkExchange(this.exchange);
      await channel.close();
      return true;
    };
    return (this.exchangeCheck ??= unlessAborted(check(), this.contact.ended).catch((error: unknown) => {
      // RabbitMQ 4.2.6 and 4.3.0 answer only a user who may configure the exchange. A publisher need not be one.
      if (isAccessRefused(error)) return true;
      this.exchangeCheck = undefined;
      if (isNotFound(error)) return false;
      // The line is no longer clear, so its caller moves on to the next one.
      this.contact.end(error);
      return true;
    }));
  }

  /** Never rejects. When the signal aborts, the copy counts as lost. */
  async send({ routingKey, body, wantsReply }: Copy, signal: AbortSignal): Promise<PublishResult> {
    // Each copy has an id of its own, by which the worker tells it from a redelivery of another.
    const messageId = randomUUID();
    const fate = deferred<PublishResult>();
    this.waiting.set(messageId, fate.resolve);
    const address = wantsReply ? { replyTo: this.replyTo, correlationId: messageId } : {};
    const options = { contentType: 'application/json', persistent: true, mandatory: true, messageId, ...address };
    try {
      // A return comes before its confirm. A refusal proves nothing: another queue may have taken the message.
      this.publisher.publish({ exchange: this.exchange, routingKey, content: body, options }).then(
        (isConfirmed) => {
          if (!isConfirmed || !wantsReply) fate.resolve({ kind: isConfirmed ? 'queued' : 'lost' });
        },
        (error: unknown) =>
          fate.resolve(
            error instanceof MessageTooLarge ? { kind: 'too-large', fault: error.message } : { kind: 'lost' },
          ),
      );
      return await unlessAborted(fate.promise, signal);
    } catch {
      return { kind: 'lost' };
    } finally {
      this.waiting.delete(messageId);
    }
  }

  private receive(message: Message): void {
    const reply = readJson(message.content);
    // Anything unreadable is as good as no reply.
    const fate: PublishResult = isReply(reply) ? { kind: 'answered', reply } : { kind: 'lost' };
    this.waiting.get(message.properties.correlationId)?.(fate);
  }
}

export function readJson(content: Buffer): unknown {
  try {
    return JSON.parse(content.toString());
  } catch {
    return undefined;
  }
}

function isReply(value: unknown): value is Reply {
  return isRecord(value) && typeof value.outcome === 'string';
}
