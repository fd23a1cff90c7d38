import type { ChannelModel, ConfirmChannel, Message, Options } from 'amqplib';
import { messageOf } from '../util/values';

const SHORTEST_LIFE_MS = 100;

export interface Outgoing {
  exchange: string;
  routingKey: string;
  content: Buffer;
  options: Options.Publish;
}

interface Listeners {
  /** A return comes before its confirm. */
  onReturn: (message: Message) => void;
  onError: (error: unknown) => void;
}

/**
 * Publishes with confirms, and changes its channel after a refusal. In RabbitMQ 3.10, a channel that first meets a
 * quorum queue just after its leader died refuses every message for it until that node is back.
 */
export class Publisher {
  private channel!: ConfirmChannel;
  private renewableAt = Infinity;

  private constructor(
    private readonly connection: ChannelModel,
    private readonly listeners: Listeners,
  ) {}

  static async open(connection: ChannelModel, listeners: Listeners): Promise<Publisher> {
    const publisher = new Publisher(connection, listeners);
    await publisher.openChannel();
    return publisher;
  }

  /** True on the broker's confirm, false on its refusal. Rejects if neither is known. */
  async publish({ exchange, routingKey, content, options }: Outgoing): Promise<boolean> {
    const { channel } = this;
    const refusal = await new Promise((resolve) => channel.publish(exchange, routingKey, content, options, resolve));
    if (!refusal) return true;
    if (!isRefusal(refusal)) throw new Error(messageOf(refusal));
    if (channel === this.channel && performance.now() >= this.renewableAt) this.renew().catch(this.listeners.onError);
    return false;
  }

  private async renew(): Promise<void> {
    const old = this.channel;
    this.renewableAt = Infinity;
    await this.openChannel();
    // This rejects at the first refusal, so it is asked until nothing is outstanding.
    while (await old.waitForConfirms().then(() => false, isRefusal));
    await old.close();
  }

  private async openChannel(): Promise<void> {
    const { onReturn, onError } = this.listeners;
    this.channel = (await this.connection.createConfirmChannel()).on('return', onReturn).on('error', onError);
    this.renewableAt = performance.now() + SHORTEST_LIFE_MS;
  }
}

function isRefusal(error: unknown): boolean {
  return /nacked/.test(messageOf(error));
}
