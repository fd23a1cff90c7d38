import { randomUUID } from 'node:crypto';
import type { Message } from 'amqplib';
import { isAccessRefused, isNotFound } from '../amqp/dial';
import { CLASSIC } from '../amqp/names';
import { MessageTooLarge, Publisher } from '../amqp/publisher';
import type { Reply } from '../epp/reply';
import { isRecord } from '../util/values';
import { deferred, type Deferred, unlessAborted } from '../util/waiting';
import type { ActiveConnection } from './reconnecting-connection';

/**
 * The result of publishing a request once. A retry publishes another copy. Only `unroutable` and `too-large` prove that
 * this copy will never be carried out. `lost` means that it may be, but that its reply will not reach us.
 */
export type PublishResult =
  | { kind: 'answered'; reply: Reply }
  | { kind: 'queued' | 'unroutable' }
  | { kind: 'too-large'; fault: string }
  | { kind: 'lost' };

export interface OutgoingRequest {
  routingKey: string;
  body: Buffer;
  wantsReply: boolean;
}

/** The function that resolves each published copy's result, by message id. */
type ResultResolvers = Map<unknown, (result: PublishResult) => void>;

/** Publishes requests and matches replies to them. Each new broker connection gets a new instance. */
export class RpcChannel {
  /** Set while a RabbitMQ memory or disk alarm blocks this connection. */
  alarm?: { reason: string; cleared: Deferred<void> };
  private exchangeCheck?: Promise<boolean>;

  private constructor(
    private readonly active: ActiveConnection,
    private readonly publisher: Publisher,
    private readonly resolvers: ResultResolvers,
    private readonly exchange: string,
    private readonly replyTo: string,
  ) {
    const { connection, ended } = active;
    const clearAlarm = () => {
      this.alarm?.cleared.resolve();
      this.alarm = undefined;
    };
    connection.on('blocked', (reason) => (this.alarm ??= { reason, cleared: deferred() }));
    connection.on('unblocked', clearAlarm);
    ended.addEventListener('abort', () => {
      clearAlarm();
      for (const resolveResult of this.resolvers.values()) resolveResult({ kind: 'lost' });
    });
  }

  static async open(active: ActiveConnection, exchange: string): Promise<RpcChannel> {
    const resolvers: ResultResolvers = new Map();
    const onReturn = ({ properties }: Message) => resolvers.get(properties.messageId)?.({ kind: 'unroutable' });
    const publisher = await Publisher.open(active.connection, { onReturn, onError: active.end });
    const channel = await active.connection.createChannel();
    channel.on('error', active.end);
    // We avoid RabbitMQ's direct reply-to. With a real queue, the worker can detect that the queue has gone, and then
    // publishes a write's reply as an event.
    const { queue } = await channel.assertQueue('', { exclusive: true, arguments: CLASSIC });
    const rpcChannel = new RpcChannel(active, publisher, resolvers, exchange, queue);
    const receive = (message: Message | null) =>
      message ? rpcChannel.receive(message) : active.end(new Error('the reply queue was deleted'));
    await channel.consume(queue, receive, { noAck: true });
    return rpcChannel;
  }

  get canPublish(): boolean {
    return !this.active.ended.aborted && !this.alarm;
  }

  /**
   * Checks that the exchange exists. Publishing to a missing exchange would close the channel and leave the outcome of
   * every request on it unknown.
   */
  hasExchange(): Promise<boolean> {
    const check = async () => {
      const channel = await this.active.connection.createChannel();
      await channel.on('error', () => undefined).checkExchange(this.exchange);
      await channel.close();
      return true;
    };
    return (this.exchangeCheck ??= unlessAborted(check(), this.active.ended).catch((error: unknown) => {
      // RabbitMQ 4.2.6 and 4.3.0 allow this check only with the configure permission, which a publisher may lack.
      if (isAccessRefused(error)) return true;
      this.exchangeCheck = undefined;
      if (isNotFound(error)) return false;
      // Ending the connection makes `canPublish` false, so the caller waits for the next connection.
      this.active.end(error);
      return true;
    }));
  }

  /** Publishes one copy of a request. It never rejects: when the signal aborts, the result is `lost`. */
  async send({ routingKey, body, wantsReply }: OutgoingRequest, signal: AbortSignal): Promise<PublishResult> {
    // Each copy has its own message id, so that the worker can tell a retry from a redelivery.
    const messageId = randomUUID();
    const result = deferred<PublishResult>();
    this.resolvers.set(messageId, result.resolve);
    const replyOptions = wantsReply ? { replyTo: this.replyTo, correlationId: messageId } : {};
    const options = { contentType: 'application/json', persistent: true, mandatory: true, messageId, ...replyOptions };
    try {
      // The broker returns an unroutable message before it confirms it. A nack proves nothing, because another bound
      // queue may have accepted the message.
      this.publisher.publish({ exchange: this.exchange, routingKey, content: body, options }).then(
        (isConfirmed) => {
          if (!isConfirmed || !wantsReply) result.resolve({ kind: isConfirmed ? 'queued' : 'lost' });
        },
        (error: unknown) =>
          result.resolve(
            error instanceof MessageTooLarge ? { kind: 'too-large', fault: error.message } : { kind: 'lost' },
          ),
      );
      return await unlessAborted(result.promise, signal);
    } catch {
      return { kind: 'lost' };
    } finally {
      this.resolvers.delete(messageId);
    }
  }

  private receive(message: Message): void {
    const reply = parseJson(message.content);
    // A reply that cannot be parsed counts as no reply.
    const result: PublishResult = isReply(reply) ? { kind: 'answered', reply } : { kind: 'lost' };
    this.resolvers.get(message.properties.correlationId)?.(result);
  }
}

export function parseJson(content: Buffer): unknown {
  try {
    return JSON.parse(content.toString());
  } catch {
    return undefined;
  }
}

function isReply(value: unknown): value is Reply {
  return isRecord(value) && typeof value.outcome === 'string';
}
