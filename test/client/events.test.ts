import { setUpDeployment } from '../../scripts/harness/deployment';
import { connect } from '../../src';
import { deferred } from '../../src/util/waiting';
import { attach, until } from '../e2e/installation';
import { useDefer } from '../support/defer';
import { relayTo } from './relay';

const defer = useDefer();

async function setUp() {
  const stage = setUpDeployment(defer, process.env.EPPQ_AMQP_URL);
  const { channel, queueState } = await attach(defer, stage);
  const queue = stage.names.events;
  await channel.assertQueue(queue, { durable: true });
  const relay = await relayTo(defer, stage.url);
  const errors = [];
  const client = await connect({ url: relay.url, exchange: stage.exchange, onError: (error) => errors.push(error) });
  defer(() => client.close());
  const send = (...bodies) => {
    for (const body of bodies) channel.sendToQueue(queue, Buffer.from(body));
    return channel.waitForConfirms();
  };
  const publish = (...ids) => send(...ids.map((id) => JSON.stringify({ id, type: 'message.other' })));
  /** Returns the ids of the events that are still in the queue once the consumer has gone. */
  const remainingIds = async () => {
    await until(async () => (await queueState(queue)).consumerCount === 0);
    await publish('end');
    const ids = [];
    while (ids.at(-1) !== 'end')
      ids.push(JSON.parse((await until(() => channel.get(queue, { noAck: true }))).content).id);
    return ids.slice(0, -1);
  };
  return { client, relay, errors, send, publish, remainingIds };
}

test('events are handled one at a time, and close waits for the running handler', async () => {
  const { client, publish, remainingIds } = await setUp();
  await publish('1', '2', '3');
  const [seen, gate] = [[], deferred()];
  const subscription = await client.consumeEvents(({ id }) => seen.push(id) === 2 && gate.promise);
  await until(() => seen[1]);
  const closed = subscription.close();
  gate.resolve();
  await closed;
  expect(seen).toEqual(['1', '2']);
  expect(await remainingIds()).toEqual(['3']);
});

test('an event whose handler throws is retried after a pause, and does not block the others', async () => {
  const { client, errors, publish, remainingIds } = await setUp();
  await publish('poison', 'good');
  const seen = [];
  await client.consumeEvents(({ id }) => {
    seen.push({ id, at: performance.now() });
    if (id === 'poison') throw new Error('the database is down');
  });
  await until(() => seen[2]);
  await client.close();
  expect(seen.slice(0, 3).map(({ id }) => id)).toEqual(['poison', 'good', 'poison']);
  expect(seen[2].at - seen[0].at).toBeGreaterThan(400);
  expect(errors[0].cause.message).toBe('the database is down');
  expect(await remainingIds()).toEqual(['poison']);
});

test('an event that was being handled when the connection broke is delivered again', async () => {
  const { client, relay, publish, remainingIds } = await setUp();
  const [seen, gate] = [[], deferred()];
  await client.consumeEvents(({ id }) => seen.push(id) && gate.promise);
  await publish('1');
  await until(() => seen[0]);
  relay.cut();
  gate.resolve();
  await until(() => seen[1]);
  await client.close();
  expect(seen).toEqual(['1', '1']);
  expect(await remainingIds()).toEqual([]);
});

test('a message that is not an event is reported and skipped, and a missing queue is an error', async () => {
  const { client, errors, send, publish } = await setUp();
  await expect(client.consumeEvents(() => undefined, { queue: 'no-such-queue' })).rejects.toThrow(/no-such-queue.*404/);
  const seen = [];
  await client.consumeEvents(({ id }) => seen.push(id));
  await send('{oops');
  await publish('1');
  await until(() => seen[0]);
  expect(seen).toEqual(['1']);
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('is not an event')]);
});
