import type { Channel, ChannelModel, Message } from 'amqplib';
import { isRecord } from '../util/values';
import { type DeadLetterInfo, deadLetterInfo } from './dead-letter';
import { type Delivery, readDelivery } from './delivery';
import { depthOf } from './inspect';
import { CLASSIC, namesFor } from './names';
import { requeue } from './requeue';
import { BrokerError } from './short-connection';

const RESOURCE_LOCKED = 405;

export interface DeadRequest extends DeadLetterInfo {
  /** A short id that is the same in every listing. Identical requests share it. */
  id: string;
  /** The login, or `undefined` if the request did not come from a login's queue. */
  registry?: string;
  delivery: Delivery;
}

/**
 * Reads the dead queue without emptying it. A message that is not removed goes back to the queue, however this process
 * ends.
 */
export class DeadQueue {
  private readonly held = new Set<Message>();
  private wasLastRedelivered = false;

  private constructor(
    private readonly channel: Channel,
    private readonly names: ReturnType<typeof namesFor>,
    private readonly length: number,
  ) {}

  static async open(connection: ChannelModel, exchange: string): Promise<DeadQueue> {
    const names = namesFor(exchange);
    const channel = await connection.createChannel();
    channel.on('error', () => undefined);
    // An exclusive queue serves as a lock. The messages that one reader holds are hidden from a second reader, which
    // would see only part of the queue.
    const lock = { exclusive: true, durable: false, arguments: CLASSIC };
    await channel.assertQueue(names.deadLock, lock).catch((error: unknown) => {
      const isLocked = isRecord(error) && error.code === RESOURCE_LOCKED;
      throw isLocked ? new BrokerError(`Another eppq dead is reading ${names.dead}; try again after it`) : error;
    });
    return new DeadQueue(channel, names, (await depthOf(connection, names.dead))?.waiting ?? 0);
  }

  /**
   * Yields the requests that were there at the start, oldest first. A replayed request may be dead-lettered again at
   * once.
   */
  async *requests(): AsyncGenerator<DeadRequest> {
    for (let left = this.length; left > 0; left--) {
      const message = await this.take();
      if (!message) return;
      const [info, delivery] = [deadLetterInfo(message), readDelivery(message, this.names.dead)];
      const registry = info.queue === undefined ? undefined : this.names.loginOf(info.queue);
      yield { ...info, id: delivery.identity.fingerprint.slice(0, 12), registry, delivery };
    }
  }

  remove({ delivery }: DeadRequest): void {
    this.held.delete(delivery.message);
    this.channel.ack(delivery.message);
  }

  /** Makes sure that the broker has had every acknowledgement, and has put the rest back. */
  async close(): Promise<void> {
    // A quorum queue puts a requeued message behind all that were requeued before. To keep the order, those are taken
    // and requeued too.
    while (this.wasLastRedelivered && this.held.size < this.length) await this.take();
    await requeue(this.channel, this.names.dead, [...this.held]);
    await this.channel.close();
  }

  private async take(): Promise<Message | false> {
    const message = await this.channel.get(this.names.dead);
    if (message) this.held.add(message);
    this.wasLastRedelivered = message && message.fields.redelivered;
    return message;
  }
}
