import type { Channel, Message } from 'amqplib';
import { pause } from '../util/waiting';

const AT_A_TIME = 16;
const PATIENCE_MS = 1000;
const LOOK_EVERY_MS = 2;

/**
 * Returns messages to their queue, in the order given. A classic queue puts each back in its place. A quorum queue
 * lines them up as they come, and shuffles them when more than 32 are on their way, so each lot must arrive first.
 */
export async function requeue(channel: Channel, queue: string, messages: Message[]): Promise<void> {
  const waiting = async () => (await channel.checkQueue(queue)).messageCount;
  let canSeeThemArrive = true;
  for (let start = 0; start < messages.length; start += AT_A_TIME) {
    const lot = messages.slice(start, start + AT_A_TIME);
    const expected = (await waiting()) + lot.length;
    for (const message of lot) channel.nack(message);
    const giveUpAt = performance.now() + PATIENCE_MS;
    while (canSeeThemArrive && (await waiting()) < expected) {
      // Another consumer may be taking them, or they may have expired.
      canSeeThemArrive = performance.now() < giveUpAt;
      await pause(LOOK_EVERY_MS);
    }
  }
}
