import { join } from 'node:path';
import { DeadQueue } from '../../../src/amqp/dead-queue';
import { dial } from '../../../src/amqp/dial';
import { declareTopology } from '../../../src/amqp/topology';
import { attach, prepare, until } from '../../e2e/installation';
import { useDefer } from '../../support/defer';
import { operationsRunner } from './in-process';

const defer = useDefer();
const linesOf = ({ stdout }) => stdout.trim().split('\n').map(JSON.parse);

/** Declares the queues of two logins, with no worker to consume them. */
async function setUp(options = {}) {
  const site = await prepare(defer, { logins: ['a', 'b'], ...options });
  const { stage } = site;
  const connection = await dial(stage.url, 'eppq test');
  defer(() => connection.close());
  for (const login of stage.logins)
    await declareTopology(connection, { exchange: stage.exchange, login, eventsQueue: true });
  const caller = await attach(defer, stage);
  const depth = async (queue = stage.names.dead) => (await caller.queueState(queue)).messageCount;
  const untilDead = (count) => until(async () => (await depth()) === count);
  async function expire(routingKey, request, properties = {}) {
    const before = await depth();
    await caller.publish(routingKey, request, { expiration: 0, ...properties });
    await untilDead(before + 1);
  }
  return { ...site, ...caller, eppq: operationsRunner(stage), connection, depth, untilDead, expire };
}

test('a listing masks secrets and keeps the order, and a replay takes only what was asked for', async () => {
  const { stage, eppq, expire, take, depth, channel } = await setUp();
  const transfer = (data) => ({ command: 'transferDomain', data: { name: 'one.test', op: 'request', ...data } });
  await expire('ote-a', transfer({ authInfo: 'S3cret-1' }));
  await expire('bulk.ote-a', transfer({ atuhInfo: 'S3cret-2' }), { correlationId: 'c2', headers: { order: 7 } });
  await expire('ote-b', '{"authInfo": "S3cret-3');

  const listing = await eppq(['dead', '--json']);
  const [first, second, third] = linesOf(listing);
  expect([first, second, third]).toMatchObject([
    { registry: 'ote-a', reason: 'expired', objects: ['one.test'], request: { data: { op: 'request' } } },
    { queue: stage.names.bulkQueue('ote-a'), fault: expect.stringContaining('atuhInfo') },
    { registry: 'ote-b', request: null, fault: expect.stringContaining('JSON') },
  ]);
  expect(listing.stdout).not.toContain('S3cret');

  const replayed = await eppq(['dead', 'replay', second.id, 'no-such-id', '--json']);
  expect([replayed.code, ...linesOf(replayed).map((line) => line.replayed)]).toEqual([1, true, false]);
  const { properties } = await take(stage.names.bulkQueue('ote-a'));
  expect(properties).toMatchObject({ correlationId: 'c2', deliveryMode: 2 });
  expect(properties.headers).toEqual({ order: 7, 'x-eppq-dead': 'expired' });

  await channel.deleteQueue(stage.names.queue('ote-b'));
  const homeless = await eppq(['dead', 'replay', '--all', '-r', 'ote-b']);
  expect(homeless).toMatchObject({ code: 1, stdout: expect.stringContaining('is gone') });
  expect(await depth()).toBe(2);
  for (const secret of ['S3cret-1', 'S3cret-3'])
    expect((await take(stage.names.dead)).content.toString()).toContain(secret);
});

test('a request that the journal may have forgotten needs --force, and two readers do not share the queue', async () => {
  const { stage, eppq, channel, connection, depth } = await setUp();
  const headers = { 'x-eppq-queue': stage.names.queue('ote-a'), 'x-eppq-dead-at': '2020-01-01T00:00:00Z' };
  channel.sendToQueue(stage.names.dead, Buffer.from('{"command": "hello"}'), { headers });
  await channel.waitForConfirms();

  expect(await eppq(['dead', 'replay', '--all'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('--force'),
  });
  expect((await eppq(['dead', 'replay', '--all', '--force'])).code).toBe(0);
  expect([await depth(), await depth(stage.names.queue('ote-a'))]).toEqual([0, 1]);

  await DeadQueue.open(connection, stage.exchange);
  expect(await eppq(['dead'])).toMatchObject({ code: 3, stderr: expect.stringContaining('Another eppq dead') });
});

test('a write with no key that was carried out before it was dead-lettered is not charged again', async () => {
  const { sandbox, stage, serve, eppq, call, publish, channel, take, untilDead } = await setUp({ logins: ['a'] });
  const env = {
    NODE_OPTIONS: `${process.env.NODE_OPTIONS} --require ${JSON.stringify(join(__dirname, 'hooks/crash-limit-reached.js'))}`,
  };
  await serve({ env }).untilServing();
  await call('ote-a', 'createDomain', { name: 'one.test' });
  const { queue: replyTo } = await channel.assertQueue('', { exclusive: true });
  const reply = async () => JSON.parse((await take(replyTo)).content.toString());
  const renew = { command: 'renewDomain', data: { name: 'one.test' } };
  await publish('ote-a', renew, { replyTo, correlationId: 'c1' });
  expect((await reply()).outcome).toBe('done');

  await publish('ote-a', renew, { replyTo, correlationId: 'c1', headers: { 'x-eppq-dead': 'as if redelivered' } });
  expect((await reply()).outcome).toBe('unknown');
  await publish('ote-a', { command: 'nonsense' });
  await untilDead(2);

  expect(await eppq(['dead', 'replay', '--all'])).toMatchObject({ code: 0, stderr: 'Replayed 2 of 2.\n' });
  expect(await reply()).toMatchObject({ outcome: 'done', replayed: true });
  expect(sandbox.sent('renewDomain')).toHaveLength(1);
  expect((await take(stage.names.dead)).content.toString()).toContain('nonsense');
});
