import type { Channel, Message } from 'amqplib';
import { pause } from '../util/waiting';

const BATCH_SIZE = 16;
const TIMEOUT_MS = 1000;
const POLL_EVERY_MS = 2;
/** Bounds the time that `getReturned` takes. It is more than a worker's usual prefetch. */
const MAX_RETURNED = 1000;

/**
 * Returns a cancelled consumer's messages to their queue, in the order given. A classic queue puts each back in its place. A quorum queue
 * orders them as they arrive, and shuffles them when more than 32 are on their way, so each batch must arrive before
 * the next is sent.
 */
export async function requeue(channel: Channel, queue: string, withdrawn: Message[]): Promise<void> {
  if (withdrawn.length === 0) return;
  const messages = [...withdrawn, ...(await getReturned(channel, queue))];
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
 * A quorum queue takes back the deliveries that were in flight when the consumer was cancelled, and would deliver them
 * before the older messages that we return. So they are fetched, to be returned after those. The first message that is
 * no redelivery ends the search, and is returned with them.
 */
async function getReturned(channel: Channel, queue: string): Promise<Message[]> {
  const messages: Message[] = [];
  while (messages.length < MAX_RETURNED) {
    const message = await channel.get(queue);
    if (message) messages.push(message);
    if (!message || !message.fields.redelivered) break;
  }
  return messages;
}
