import { randomUUID } from 'node:crypto';
import type { ChannelModel, ConfirmChannel, Message, Options } from 'amqplib';
import { dial, isNotFound } from '../../src/amqp/dial';
import type { Reply } from '../../src/epp/reply';
import { deferred, type Deferred } from '../../src/util/waiting';

/** No queue took the request, so nothing will come of it. */
class Unroutable extends Error {}

/** A bare caller. Unlike the client it adds no key and never sends again, so that it hides nothing. */
export class Requester {
  private readonly waiting = new Map<unknown, Deferred<Reply>>();

  private constructor(
    private readonly connection: ChannelModel,
    private readonly channel: ConfirmChannel,
    private readonly exchange: string,
    private readonly replyTo: string,
  ) {}

  static async connect(url: string, exchange: string): Promise<Requester> {
    const connection = await dial(url, 'eppq caller');
    const channel = await connection.createConfirmChannel();
    // Not direct reply-to: when a queue has gone, the worker can tell, and publishes a write's reply as an event.
    const { queue } = await channel.assertQueue('', { exclusive: true });
    const requester = new Requester(connection, channel, exchange, queue);
    await requester.listen();
    return requester;
  }

  /** Any error but `Unroutable` leaves open whether the request is carried out. */
  async request(routingKey: string, request: object | Buffer, options: Options.Publish = {}): Promise<Reply> {
    const correlationId = randomUUID();
    const reply = deferred<Reply>();
    this.waiting.set(correlationId, reply);
    const content = Buffer.isBuffer(request) ? request : Buffer.from(JSON.stringify(request));
    const properties = { contentType: 'application/json', persistent: true, mandatory: true, ...options };
    try {
      this.channel.publish(
        this.exchange,
        routingKey,
        content,
        { ...properties, correlationId, replyTo: this.replyTo },
        (refusal) => {
          if (refusal) reply.reject(refusal);
        },
      );
      return await reply.promise;
    } finally {
      this.waiting.delete(correlationId);
    }
  }

  async close(): Promise<void> {
    await this.connection.close().catch(() => undefined);
  }

  private async listen(): Promise<void> {
    const { channel, waiting } = this;
    const failAll = (error: Error) => waiting.forEach(({ reject }) => reject(error));
    channel.on('error', (error) => {
      failAll(isNotFound(error) ? new Unroutable(`the broker has no exchange "${this.exchange}"`) : error);
    });
    channel.on('close', () => failAll(new Error('the connection to the broker was lost')));
    channel.on('return', ({ fields, properties }: Message) => {
      waiting
        .get(properties.correlationId)
        ?.reject(new Unroutable(`the broker has no queue for "${fields.routingKey}"`));
    });
    const receive = (message: Message | null) => {
      if (message)
        waiting.get(message.properties.correlationId)?.resolve(JSON.parse(message.content.toString()) as Reply);
    };
    await channel.consume(this.replyTo, receive, { noAck: true });
  }
}
