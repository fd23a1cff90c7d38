import type { Channel, ChannelModel, Message } from 'amqplib';
import { isRecord } from '../util/values';
import { type Delivery, readDelivery } from './delivery';
import { requeue } from './requeue';
import { type DeadLetterInfo, deadLetterInfo } from './dead-letter';
import { depthOf } from './inspect';
import { CLASSIC, namesFor } from './names';
import { BrokerError } from './short-connection';

const RESOURCE_LOCKED = 405;

export interface DeadRequest extends DeadLetterInfo {
  /** The same in every listing. Identical requests share it. */
  id: string;
  /** Nothing if it did not come from a login's queue. */
  registry?: string;
  delivery: Delivery;
}

/** Reads the dead queue without taking from it: what is not acknowledged returns to it, however we end. */
export class DeadQueue {
  private readonly held = new Set<Message>();
  private mayHaveReturned = false;

  private constructor(
    private readonly channel: Channel,
    private readonly names: ReturnType<typeof namesFor>,
    private readonly length: number,
  ) {}

  static async open(connection: ChannelModel, exchange: string): Promise<DeadQueue> {
    const names = namesFor(exchange);
    const channel = await connection.createChannel();
    channel.on('error', () => undefined);
    // What one reader holds is hidden from another, who would take a part of the queue for all of it.
    const lock = { exclusive: true, durable: false, arguments: CLASSIC };
    await channel.assertQueue(names.deadLock, lock).catch((error: unknown) => {
      const isLocked = isRecord(error) && error.code === RESOURCE_LOCKED;
      throw isLocked ? new BrokerError(`Another eppq dead is reading ${names.dead}; try again after it`) : error;
    });
    return new DeadQueue(channel, names, (await depthOf(connection, names.dead))?.waiting ?? 0);
  }

  /** Oldest first. It stops at those that were there at the start, since a replayed request may die again at once. */
  async *requests(): AsyncGenerator<DeadRequest> {
    for (let left = this.length; left > 0; left--) {
      const message = await this.take();
      if (!message) return;
      const [death, delivery] = [deadLetterInfo(message), readDelivery(message, this.names.dead)];
      const registry = death.queue === undefined ? undefined : this.names.loginOf(death.queue);
      yield { ...death, id: delivery.identity.fingerprint.slice(0, 12), registry, delivery };
    }
  }

  remove({ delivery }: DeadRequest): void {
    this.held.delete(delivery.message);
    this.channel.ack(delivery.message);
  }

  /** Makes sure that the broker has had every acknowledgement, and has put the rest back. */
  async close(): Promise<void> {
    // A quorum queue puts what comes back behind all that came back before, so those must go round too.
    while (this.mayHaveReturned && this.held.size < this.length) await this.take();
    await requeue(this.channel, this.names.dead, [...this.held]);
    await this.channel.close();
  }

  private async take(): Promise<Message | false> {
    const message = await this.channel.get(this.names.dead);
    if (message) this.held.add(message);
    this.mayHaveReturned = message && message.fields.redelivered;
    return message;
  }
}
