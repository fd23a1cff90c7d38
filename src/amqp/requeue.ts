import type { Channel, Message } from 'amqplib';
import { pause } from '../util/waiting';

const BATCH_SIZE = 16;
const TIMEOUT_MS = 1000;
const POLL_EVERY_MS = 2;

/**
 * Returns messages to their queue, in the order given. A classic queue puts each back in its place. A quorum queue
 * orders them as they arrive, and shuffles them when more than 32 are on their way, so each batch must arrive before
 * the next is sent.
 */
export async function requeue(channel: Channel, queue: string, messages: Message[]): Promise<void> {
  const waiting = async () => (await channel.checkQueue(queue)).messageCount;
  let shouldWait = true;
  for (let start = 0; start < messages.length; start += BATCH_SIZE) {
    const batch = messages.slice(start, start + BATCH_SIZE);
    const expected = (await waiting()) + batch.length;
    for (const message of batch) channel.nack(message);
    const giveUpAt = performance.now() + TIMEOUT_MS;
    while (shouldWait && (await waiting()) < expected) {
      // Another consumer may be taking them, or they may have expired.
      shouldWait = performance.now() < giveUpAt;
      await pause(POLL_EVERY_MS);
    }
  }
}

/**
 * Waits until no delivery is on its way to a consumer that has stopped acknowledging: its prefetch is full, or the queue
 * is empty. A quorum queue takes back a delivery that is in flight when the consumer is cancelled, and would deliver it
 * before the older messages that `requeue` returns.
 */
export async function waitForDeliveries(channel: Channel, queue: string, isPrefetchFull: () => boolean): Promise<void> {
  const giveUpAt = performance.now() + TIMEOUT_MS;
  while (!isPrefetchFull() && (await channel.checkQueue(queue)).messageCount > 0 && performance.now() < giveUpAt)
    await pause(POLL_EVERY_MS);
}
