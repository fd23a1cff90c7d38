import type { Channel, Message } from 'amqplib';
import { pause } from '../util/waiting';

const BATCH_SIZE = 16;
const TIMEOUT_MS = 1000;
const POLL_EVERY_MS = 2;

/**
 * Returns a cancelled consumer's messages to their queue, in the order given. A classic queue puts each back in its
 * place, but a quorum queue orders them as they arrive.
 */
export async function requeue(channel: Channel, queue: string, [oldest, ...others]: Message[]): Promise<void> {
  if (!oldest) return;
  // A quorum queue has by now taken back any delivery that was in flight at the cancel, and would deliver it before
  // these older messages. Returning the oldest and fetching it again brings those deliveries out of the queue.
  const hasArrived = await nackInBatches(channel, queue, [oldest]);
  const { again, overtaking } = hasArrived ? await getUpTo(channel, queue, oldest) : { again: [], overtaking: [] };
  await nackInBatches(channel, queue, [...again, ...others, ...overtaking]);
}

/**
 * A quorum queue shuffles returned messages when more than 32 are on their way, so each batch must arrive before the
 * next is sent. Resolves to false if one was not seen to arrive: another consumer took it, or it expired.
 */
async function nackInBatches(channel: Channel, queue: string, messages: Message[]): Promise<boolean> {
  const waiting = async () => (await channel.checkQueue(queue)).messageCount;
  let shouldWait = true;
  for (let start = 0; start < messages.length; start += BATCH_SIZE) {
    const batch = messages.slice(start, start + BATCH_SIZE);
    const expected = (await waiting()) + batch.length;
    for (const message of batch) channel.nack(message);
    const giveUpAt = performance.now() + TIMEOUT_MS;
    while (shouldWait && (await waiting()) < expected) {
      shouldWait = performance.now() < giveUpAt;
      await pause(POLL_EVERY_MS);
    }
  }
  return shouldWait;
}

/** Fetches messages until `wanted` comes again. `overtaking` are those that the queue had before it, oldest first. */
async function getUpTo(channel: Channel, queue: string, wanted: Message) {
  const [again, returned, fresh]: [Message[], Message[], Message[]] = [[], [], []];
  // Messages that were never delivered come first only while `wanted` is still on its way, or if it never arrives.
  while (again.length === 0 && fresh.length < BATCH_SIZE) {
    const message = await channel.get(queue);
    if (!message) break;
    const list = !message.fields.redelivered ? fresh : isSameMessage(message, wanted) ? again : returned;
    list.push(message);
  }
  return { again, overtaking: [...returned, ...fresh] };
}

function isSameMessage(one: Message, other: Message): boolean {
  const hasSame = (id: 'messageId' | 'correlationId') => one.properties[id] === other.properties[id];
  return hasSame('messageId') && hasSame('correlationId') && one.content.equals(other.content);
}
