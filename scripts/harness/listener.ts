import { dial } from '../../src/amqp/dial';
import type { Event } from '../../src/epp/event';
import type { Defer } from './cleanup';
import type { TestDeployment } from './deployment';

/** Takes events from their queue, as a billing system would, into a list that keeps growing. */
export async function collectEvents(defer: Defer, { url, names }: TestDeployment): Promise<Event[]> {
  const connection = await dial(url, 'eppq events');
  defer(() => connection.close().catch(() => undefined));
  const channel = await connection.createChannel();
  const events: Event[] = [];
  await channel.consume(names.events, (message) => {
    if (!message) return;
    events.push(JSON.parse(message.content.toString()) as Event);
    channel.ack(message);
  });
  return events;
}
