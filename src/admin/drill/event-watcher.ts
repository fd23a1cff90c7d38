import type { Channel, ChannelModel, Message } from 'amqplib';
import { dial, isNotFound } from '../../amqp/dial';
import { type BrokerSettings, namesFor } from '../../amqp/names';
import { bindWatchQueue } from '../../amqp/watch';
import type { Event } from '../../epp/event';

/** A look at the broker that takes nothing from it. */
export class EventWatcher {
  private constructor(
    private readonly connection: ChannelModel,
    private readonly names: ReturnType<typeof namesFor>,
  ) {}

  static async open({ url, exchange }: Pick<BrokerSettings, 'url' | 'exchange'>): Promise<EventWatcher> {
    return new EventWatcher(await dial(url, 'eppq drill'), namesFor(exchange));
  }

  async isServed(login: string): Promise<boolean> {
    try {
      return (await (await this.channel()).checkQueue(this.names.queue(login))).consumerCount > 0;
    } catch (error) {
      if (isNotFound(error)) return false;
      throw error;
    }
  }

  /** A queue on the events' own exchange would count as holding them, and the registry would be told to drop them. */
  async watchTransfers(logins: string[], hear: (event: Event) => void, onLoss: () => void): Promise<void> {
    const channel = await this.channel();
    const patterns = logins.map((login) => `transfer.*.${login}`);
    const queue = await bindWatchQueue(channel, this.names.watch, patterns);
    const receive = (message: Message | null) =>
      message ? hear(JSON.parse(message.content.toString()) as Event) : onLoss();
    await channel.consume(queue, receive, { noAck: true });
    channel.on('close', onLoss);
  }

  async close(): Promise<void> {
    await this.connection.close().catch(() => undefined);
  }

  /** One for each question, since "not found" closes it. */
  private async channel(): Promise<Channel> {
    return (await this.connection.createChannel()).on('error', () => undefined);
  }
}
