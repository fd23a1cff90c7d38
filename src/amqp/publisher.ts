import type { ChannelModel, ConfirmChannel, Message, Options } from 'amqplib';
import { messageOf } from '../util/values';

const MIN_LIFE_MS = 100;
const TOO_LARGE = /message size \d+ is larger than (?:configured )?max size (\d+)/;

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
 * Publishes with confirms, and changes its channel after a refusal. In RabbitMQ 3.10, a channel that first meets a
 * quorum queue just after its leader died refuses every message for it until that node is back.
 */
export class Publisher {
  private channel: Promise<ConfirmChannel>;
  private renewableAt = Infinity;
  /** The broker tells its `max_message_size` only by closing the channel of a message that is above it. */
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
   * True on the broker's confirm. False on its refusal, or if a message that is too large closed the channel first; a
   * queue may have it all the same. Rejects with `MessageTooLarge`, or with whatever else ended the channel.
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
    if (opening === this.channel && performance.now() >= this.renewableAt) {
      this.replaceChannel();
      this.retire(channel).catch(this.listeners.onError);
    }
    return false;
  }

  private checkSize({ length }: Buffer): void {
    if (length > this.sizeLimit) throw new MessageTooLarge(length, this.sizeLimit);
  }

  private replaceChannel(): void {
    this.renewableAt = Infinity;
    this.channel = this.openChannel();
    this.channel.catch(this.listeners.onError);
  }

  private async retire(old: ConfirmChannel): Promise<void> {
    await this.channel;
    // This rejects at the first refusal, so it is asked until nothing is outstanding.
    while (await old.waitForConfirms().then(() => false, isRefusal));
    if (!this.closedForSize.has(old)) await old.close();
  }

  private async openChannel(): Promise<ConfirmChannel> {
    const { onReturn, onError } = this.listeners;
    const channel = await this.connection.createConfirmChannel();
    const opening = this.channel;
    this.renewableAt = performance.now() + MIN_LIFE_MS;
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
