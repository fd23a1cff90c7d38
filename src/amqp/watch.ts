import type { Channel, ChannelModel } from 'amqplib';
import { CLASSIC } from './names';
import type { Outgoing } from './publisher';

/** The copies expire, so that no queue bound to them can grow for ever, whoever declared it. */
const COPY_TTL_MS = 10 * 60_000;
const REOPEN_AFTER_MS = 1000;
const QUEUE_LIMITS = { 'x-max-length': 10_000, 'x-max-length-bytes': 32 * 1024 * 1024 };

/**
 * Publishes copies of events for observers such as `eppq events`. It has its own channel and asks for no confirms, so a
 * deleted exchange or a missing permission loses some copies and nothing else.
 */
export class WatchFeed {
  private channel?: Promise<Channel | undefined>;

  constructor(
    private readonly connection: ChannelModel,
    private readonly exchange: string,
  ) {}

  /** Returns the channel, or `undefined` if it cannot be opened. Never rejects. */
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
    const transient = { ...options, mandatory: false, persistent: false, expiration: COPY_TTL_MS };
    this.open()
      .then((channel) => channel?.publish(this.exchange, routingKey, content, transient))
      .catch(() => undefined);
  }
}

/**
 * Declares a queue of event copies that is deleted with the connection, and drops its oldest messages when its reader
 * falls behind. Consume it with a prefetch and acknowledgements: without them the broker buffers outside the queue,
 * where no limit applies.
 */
export async function bindWatchQueue(channel: Channel, exchange: string, patterns = ['#']): Promise<string> {
  await declareWatch(channel, exchange);
  const { queue } = await channel.assertQueue('', { exclusive: true, arguments: { ...CLASSIC, ...QUEUE_LIMITS } });
  for (const pattern of patterns) await channel.bindQueue(queue, exchange, pattern);
  return queue;
}

function declareWatch(channel: Channel, exchange: string): Promise<unknown> {
  return channel.assertExchange(exchange, 'topic', { durable: true });
}
