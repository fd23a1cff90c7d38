import type { Channel, ChannelModel } from 'amqplib';
import { CLASSIC } from './names';
import type { Outgoing } from './publisher';

/** No queue bound to the copies can grow for ever, whoever declared it. */
const COPY_KEPT_MS = 10 * 60_000;
const REOPEN_AFTER_MS = 1000;
const MAX_HELD = { 'x-max-length': 10_000, 'x-max-length-bytes': 32 * 1024 * 1024 };

/**
 * Publishes copies of events for people who look on. It has a channel of its own and asks for no confirm, so that a
 * deleted exchange or a missing permission costs some copies and nothing else.
 */
export class WatchFeed {
  private channel?: Promise<Channel | undefined>;

  constructor(
    private readonly connection: ChannelModel,
    private readonly exchange: string,
  ) {}

  /** Never rejects. */
  open(): Promise<Channel | undefined> {
    const reopenLater = () => void setTimeout(() => (this.channel = undefined), REOPEN_AFTER_MS).unref();
    const opening = async () => {
      const channel = await this.connection.createChannel();
      channel.on('error', () => undefined).on('close', reopenLater);
      await declareWatch(channel, this.exchange);
      return channel;
    };
    return (this.channel ??= opening().catch(() => undefined));
  }

  copy({ routingKey, content, options }: Outgoing): void {
    const fleeting = { ...options, mandatory: false, persistent: false, expiration: COPY_KEPT_MS };
    this.open()
      .then((channel) => channel?.publish(this.exchange, routingKey, content, fleeting))
      .catch(() => undefined);
  }
}

/**
 * Makes a queue of copies that ends with the connection, and drops its oldest when its reader falls behind. Consume it
 * with a prefetch and acknowledgements: without them the broker buffers outside the queue, where no limit holds.
 */
export async function bindWatchQueue(channel: Channel, exchange: string, patterns = ['#']): Promise<string> {
  await declareWatch(channel, exchange);
  const { queue } = await channel.assertQueue('', { exclusive: true, arguments: { ...CLASSIC, ...MAX_HELD } });
  for (const pattern of patterns) await channel.bindQueue(queue, exchange, pattern);
  return queue;
}

function declareWatch(channel: Channel, exchange: string): Promise<unknown> {
  return channel.assertExchange(exchange, 'topic', { durable: true });
}
