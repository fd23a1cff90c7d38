import type { ChannelModel } from 'amqplib';
import { isRecord } from '../util/values';
import { isAccessRefused, isNotFound } from './dial';

const PRECONDITION_FAILED = 406;

export interface QueueDepth {
  /** The number of messages that are ready, not counting those that a consumer holds. */
  waiting: number;
  consumers: number;
}

/**
 * Returns a queue's depth, or `undefined` if there is no such queue. Each call has its own channel, since a missing
 * queue closes it.
 */
export async function depthOf(connection: ChannelModel, queue: string): Promise<QueueDepth | undefined> {
  const channel = await connection.createChannel();
  channel.on('error', () => undefined);
  try {
    const { messageCount, consumerCount } = await channel.checkQueue(queue);
    await channel.close();
    return { waiting: messageCount, consumers: consumerCount };
  } catch (error) {
    if (isNotFound(error)) return undefined;
    throw error;
  }
}

/**
 * Whether an existing queue has these arguments, or `undefined` if the user lacks the permission to ask. AMQP shows
 * this only by accepting or refusing to declare the queue again, and neither changes it.
 */
export async function hasArguments(
  connection: ChannelModel,
  queue: string,
  args: unknown,
): Promise<boolean | undefined> {
  const channel = await connection.createChannel();
  channel.on('error', () => undefined);
  try {
    await channel.assertQueue(queue, { durable: true, arguments: args });
    await channel.close();
    return true;
  } catch (error) {
    if (isRecord(error) && error.code === PRECONDITION_FAILED) return false;
    if (isAccessRefused(error)) return undefined;
    throw error;
  }
}
