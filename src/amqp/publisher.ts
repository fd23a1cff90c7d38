import type { ChannelModel, ConfirmChannel, Message, Options } from 'amqplib';
import { messageOf } from '../util/values';

/** A refusal replaces the channel only once the channel is this old. */
const MIN_CHANNEL_AGE_MS = 100;
const TOO_LARGE = /message size \d+ is larger than (?:configured )?max size (\d+)/;

export interface Outgoing {
  exchange: string;
  routingKey: string;
  content: Buffer;
  options: Options.Publish;
}

interface Listeners {
  /** Called for a `mandatory` message that no queue took. The return arrives before the message's confirm. */
  onReturn: (message: Message) => void;
  onError: (error: unknown) => void;
}

/** The message is above the broker's `max_message_size`, so no queue has it. */
export class MessageTooLarge extends Error {
  constructor(
    bytes: number,
    readonly limit: number,
  ) {
    super(`is ${bytes} bytes; the broker's max_message_size is ${limit}`);
  }
}

/**
 * Publishes with confirms, and replaces its channel after a refusal (a nack). In RabbitMQ 3.10, a channel that first
 * publishes to a quorum queue just after its leader died refuses every message for it until that node is back.
 */
export class Publisher {
  private channel: Promise<ConfirmChannel>;
  private replaceableAt = Infinity;
  /**
   * The broker's `max_message_size`, once known. The broker reveals it only by closing the channel of a larger message.
   */
  private sizeLimit = Infinity;
  private readonly closedForSize = new WeakSet<ConfirmChannel>();

  private constructor(
    private readonly connection: ChannelModel,
    private readonly listeners: Listeners,
  ) {
    this.channel = this.openChannel();
  }

  static async open(connection: ChannelModel, listeners: Listeners): Promise<Publisher> {
    const publisher = new Publisher(connection, listeners);
    await publisher.channel;
    return publisher;
  }

  /**
   * Resolves with `true` on the broker's confirm. Resolves with `false` on a refusal, or if another, oversized message
   * closed the channel first; a queue may have the message all the same. Rejects with `MessageTooLarge`, or with
   * whatever else ended the channel.
   */
  async publish({ exchange, routingKey, content, options }: Outgoing): Promise<boolean> {
    this.checkSize(content);
    const opening = this.channel;
    const channel = await opening;
    const refusal = await new Promise((resolve) => {
      channel.publish(exchange, routingKey, content, options, resolve);
    }).catch((error: unknown) => error);
    if (!refusal) return true;
    this.checkSize(content);
    if (this.closedForSize.has(channel)) return false;
    if (!isRefusal(refusal)) throw new Error(messageOf(refusal));
    if (opening === this.channel && performance.now() >= this.replaceableAt) {
      this.replaceChannel();
      this.closeWhenConfirmed(channel).catch(this.listeners.onError);
    }
    return false;
  }

  private checkSize({ length }: Buffer): void {
    if (length > this.sizeLimit) throw new MessageTooLarge(length, this.sizeLimit);
  }

  private replaceChannel(): void {
    this.replaceableAt = Infinity;
    this.channel = this.openChannel();
    this.channel.catch(this.listeners.onError);
  }

  private async closeWhenConfirmed(old: ConfirmChannel): Promise<void> {
    await this.channel;
    // `waitForConfirms` rejects at the first refusal, so it is called until no confirm is outstanding.
    while (await old.waitForConfirms().then(() => false, isRefusal));
    if (!this.closedForSize.has(old)) await old.close();
  }

  private async openChannel(): Promise<ConfirmChannel> {
    const { onReturn, onError } = this.listeners;
    const channel = await this.connection.createConfirmChannel();
    const opening = this.channel;
    this.replaceableAt = performance.now() + MIN_CHANNEL_AGE_MS;
    return channel.on('return', onReturn).on('error', (error) => {
      const limit = TOO_LARGE.exec(messageOf(error))?.[1];
      if (limit === undefined) {
        onError(error);
        return;
      }
      this.sizeLimit = Number(limit);
      this.closedForSize.add(channel);
      if (opening === this.channel) this.replaceChannel();
    });
  }
}

function isRefusal(error: unknown): boolean {
  return /nacked/.test(messageOf(error));
}
