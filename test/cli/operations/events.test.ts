import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import pino from 'pino';
import { setUpDeployment } from '../../../scripts/harness/deployment';
import { EPPQ } from '../../../scripts/harness/service';
import { Broker } from '../../../src/amqp/broker';
import { bindWatchQueue } from '../../../src/amqp/watch';
import { attach, until } from '../../e2e/installation';
import { useDefer } from '../../support/defer';
import { operationsRunner } from './in-process';

const defer = useDefer();

const event = (type, registry, id = type) => {
  const data = { name: 'one.test', authInfo: 'S3cret-code' };
  return {
    id,
    type,
    registry,
    time: '2027-01-01T00:00:00.000Z',
    message: 'Hi\u001b[2J',
    data,
    raw: '<pw>S3cret-code</pw>',
  };
};

/** Connects to the broker as a worker does, so that the test can publish events. */
async function setUp({ eventsQueue = true } = {}) {
  const stage = setUpDeployment(defer, process.env.EPPQ_AMQP_URL);
  stage.configure({ a: {}, 'a.b': {} });
  const broker = new Broker(
    stage.url,
    { exchange: stage.exchange, login: 'a', eventsQueue },
    pino({ level: 'silent' }),
  );
  const ending = new AbortController();
  const running = broker.run(ending.signal);
  defer(() => (ending.abort(), running));
  await once(broker, 'connected');
  return { stage, broker, ...(await attach(defer, stage)) };
}

async function follow(stage, ...words) {
  const child = spawn(process.execPath, [EPPQ, '-f', stage.configFile, 'events', ...words]);
  defer(() => child.kill());
  const ended = Promise.all([text(child.stdout), once(child, 'exit')]).then(([output, [code]]) => ({ output, code }));
  await once(child.stderr, 'data');
  return { ended };
}

test('followers filter and mask, and the billing system still gets every event', async () => {
  const { stage, broker, queueState } = await setUp();
  const followers = await Promise.all([
    follow(stage, '--type', 'transfer', '-r', 'a', '--count', '1', '--json'),
    follow(stage, '--type', 'login.up', '--count', '1', '--json', '--unmasked'),
    follow(stage, '--count', '3'),
  ]);
  const events = [event('login.up', 'a'), event('transfer.requested', 'a.b'), event('transfer.approved', 'a')];
  for (const one of events) await broker.publishEvent(one);

  const [transfers, unmasked, all] = await Promise.all(followers.map(({ ended }) => ended));
  expect(JSON.parse(transfers.output)).toMatchObject({ type: 'transfer.approved', data: { name: 'one.test' } });
  expect(JSON.parse(unmasked.output)).toEqual(events[0]);
  expect(all).toMatchObject({
    code: 0,
    output: expect.stringMatching(/a\.b +transfer\.requested +one\.test +Hi\\u001b/),
  });
  expect(transfers.output + all.output).not.toContain('S3cret');
  expect((await queueState(stage.names.events)).messageCount).toBe(3);
});

test('a follower never counts as the queue that holds an event, and sees only events that a queue holds', async () => {
  const { stage, broker, channel, take } = await setUp({ eventsQueue: false });
  const watching = await bindWatchQueue(channel, stage.names.watch);
  expect(await broker.publishEvent(event('message.other', 'a', 'untaken'))).toBe(false);

  const { queue } = await channel.assertQueue('', { exclusive: true });
  await channel.bindQueue(queue, stage.names.events, '#');
  expect(await broker.publishEvent(event('message.other', 'a', 'taken'))).toBe(true);
  expect(await take(watching)).toMatchObject({
    properties: { messageId: 'taken' },
    fields: { routingKey: 'message.other.a' },
  });
});

test('a failure to copy events affects nothing else, and copying resumes by itself', async () => {
  const { stage, broker, channel, queueState } = await setUp();
  const { connection: line } = broker;
  await channel.deleteExchange(stage.names.watch);
  let published = 0;
  const publish = async () => expect(await broker.publishEvent(event('login.up', 'a', `e${published++}`))).toBe(true);
  while (published < 10) await publish();

  const watching = await bindWatchQueue(channel, stage.names.watch);
  await until(async () => (await publish(), channel.get(watching)));
  expect(broker.connection).toBe(line);
  expect((await queueState(stage.names.events)).messageCount).toBe(published);
});

test('the queue of a follower that has stopped reading does not grow without end', async () => {
  const { stage, channel, queueState } = await setUp();
  const watching = await bindWatchQueue(channel, stage.names.watch);
  for (let n = 0; n < 10; n++) channel.publish(stage.names.watch, 'login.up.a', Buffer.alloc(4 * 2 ** 20));
  await channel.waitForConfirms();
  expect((await queueState(watching)).messageCount).toBe(8);
});

test('a misspelt type is refused, instead of matching no event', async () => {
  const { stage } = await setUp();
  await expect(operationsRunner(stage)(['events', '--type', 'transfer.aproved'])).rejects.toThrow(
    /--type.*transfer\.approved/,
  );
});
