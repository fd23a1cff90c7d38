import type { Channel, ChannelModel } from 'amqplib';
import { isNotFound } from './dial';
import { namesFor, type QueueType } from './names';
import { queuesFor } from './queue-arguments';

export interface Topology {
  exchange: string;
  login: string;
  /** Whether eppq keeps a queue of all events, or leaves that to its users. */
  eventsQueue: boolean;
  /** The type of the queues that have to be created. Default: classic. */
  queueType?: QueueType;
}

/** Creates whatever is missing of the exchanges, queues and bindings that one login needs. */
export async function declareTopology(connection: ChannelModel, topology: Topology): Promise<void> {
  const { exchange, login, eventsQueue, queueType = 'classic' } = topology;
  const names = namesFor(exchange);
  const onChannel = async (work: (channel: Channel) => Promise<unknown>) => {
    const channel = await connection.createChannel();
    channel.on('error', () => undefined);
    await work(channel);
    await channel.close();
  };
  // Declaring an existing queue or exchange with other arguments is an error, so an existing one is used as it is.
  const ensure = async (check: (channel: Channel) => Promise<unknown>, make: typeof check) => {
    try {
      await onChannel(check);
    } catch (error) {
      if (!isNotFound(error)) throw error;
      await onChannel(make);
    }
  };
  const topic = (name: string) =>
    ensure(
      (channel) => channel.checkExchange(name),
      (channel) => channel.assertExchange(name, 'topic', { durable: true }),
    );
  const queue = (name: string, args: Record<string, unknown>) =>
    ensure(
      (channel) => channel.checkQueue(name),
      (channel) => channel.assertQueue(name, { durable: true, arguments: args }),
    );

  const queues = queuesFor(exchange, login, queueType);
  if (!eventsQueue) queues.delete(names.events);
  await Promise.all([
    topic(names.requests),
    topic(names.events),
    ...[...queues].map(([name, args]) => queue(name, args)),
  ]);
  await onChannel(async (channel) => {
    if (eventsQueue) await channel.bindQueue(names.events, names.events, '#');
    await channel.bindQueue(names.bulkQueue(login), names.requests, `bulk.${login}`);
    await channel.bindQueue(names.queue(login), names.requests, `eppServer.${login}`);
    await channel.bindQueue(names.queue(login), names.requests, login);
  });
}
