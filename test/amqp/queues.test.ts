import { checkBroker } from '../../src/admin/doctor/broker';
import { dial } from '../../src/amqp/dial';
import { withHeartbeat } from '../../src/amqp/nodes';
import { HealthReporter } from '../../src/service/worker/health-reporter';
import { operationsRunner } from '../cli/operations/in-process';
import { until } from '../e2e/installation';
import { useDefer } from '../support/defer';
import { setUp } from './harness';

const defer = useDefer();
const numbers = (count) => Array.from({ length: count }, (_, index) => index);
const info = (index) => ({ command: 'infoDomain', data: { name: 'one.test' }, transactionId: `order-${index}` });

describe.each(['classic', 'quorum'])('%s queues', (queueType) => {
  test('a new owner waits for the requests that the old one holds', async () => {
    const { stage, sandbox, queue, publish, openTransport } = await setUp(defer, queueType);
    for (const index of numbers(6)) await publish('ote-a', info(index));
    const frozen = new AbortController();
    defer(() => frozen.abort());
    const channel = await (await dial(stage.url, 'eppq test', frozen.signal)).createChannel();
    const held = [];
    await channel.prefetch(3);
    await channel.consume(queue, (message) => held.push(message));
    await until(() => held.length === 3);

    const { transport, consuming } = openTransport({ isShared: true });
    // A quorum queue of eppq's making does the waiting itself.
    if (queueType === 'quorum') await consuming;
    else expect(await until(() => transport.consumer.waitReason)).toContain(`${queue} has another consumer`);
    expect(new URL(transport.broker.connection.node).searchParams.get('heartbeat')).toBe('8');
    expect((await channel.checkQueue(queue)).messageCount).toBe(3);
    frozen.abort();
    const sent = () => sandbox.commands.flatMap(({ xml }) => /order-(\d+)/.exec(xml)?.[1] ?? []).map(Number);
    await until(() => sent().length === 6);
    expect(sent()).toEqual(numbers(6));
  });

  test('requests that are given back keep their order, also one that is in flight at the stop', async () => {
    const { queue, publish, openTransport, depth, channel } = await setUp(defer, queueType);
    await Promise.all(numbers(200).map((index) => publish('ote-a', info(index), { messageId: String(index) })));
    // The prefetch is 152. An acknowledgement lets the broker send one more, just as the consumer is told to stop.
    const { transport } = openTransport({ login: { maxCheckNames: 60 } });
    await until(() => transport.consumer.isConsuming);
    const { consumerChannel } = transport.broker.connection;
    const ack = consumerChannel.ack.bind(consumerChannel);
    let acks = 0;
    jest.spyOn(consumerChannel, 'ack').mockImplementation((message) => {
      ack(message);
      if (++acks === 10) transport.consumer.setEnabled(false);
    });
    await until(() => acks >= 10);
    await transport.drain();

    const left = [];
    const count = await depth(queue);
    await channel.consume(queue, ({ properties }) => left.push(Number(properties.messageId)), { noAck: true });
    await until(() => left.length === count);
    expect(count).toBeGreaterThan(120);
    expect(left).toEqual(numbers(200).slice(-count));
  });
});

test('a single host serves a queue beside another consumer', async () => {
  const { queue, channel, openTransport } = await setUp(defer, 'classic');
  await channel.consume(queue, () => undefined);
  const { transport } = openTransport();
  await until(() => transport.consumer.isConsuming);
  expect(transport.consumer.waitReason).toBeUndefined();
});

test('one of several hosts does so only when the other has outlasted its heartbeats', async () => {
  const { stage, queue, channel, openTransport } = await setUp(defer, 'classic');
  await channel.consume(queue, () => undefined);
  const { engine, signal, transport, lines } = openTransport({ isShared: true, nodes: withHeartbeat(stage.url, 1) });
  const reporter = new HealthReporter(signal);
  void reporter.monitor({ engine, transport, loginLock: {} }, signal);
  await until(() => transport.consumer.waitReason);
  expect(reporter.report().health).toMatchObject({ state: 'starting', reason: transport.consumer.waitReason });
  await until(() => transport.consumer.isConsuming);
  expect(lines.join('')).toContain(`Sharing ${queue} with a consumer that stays`);
});

test('dead letters reach a quorum queue, keep their order however it is read, and can be replayed', async () => {
  const { stage, names, queue, publish, depth, channel } = await setUp(defer, 'quorum');
  for (const index of numbers(40)) await publish('ote-a', info(index), { expiration: 0, messageId: String(index) });
  await until(async () => (await depth(names.dead)) === 40);
  const eppq = operationsRunner(stage);
  const list = async (...words) =>
    (await eppq(['dead', 'list', '--json', ...words])).stdout.trim().split('\n').map(JSON.parse);

  const all = await list();
  expect(all.map(({ messageId }) => Number(messageId))).toEqual(numbers(40));
  expect(all[0]).toMatchObject({ registry: 'ote-a', reason: 'expired', time: expect.any(String) });
  expect(await list('--limit', '3')).toEqual(all.slice(0, 3));
  expect(await eppq(['dead', 'replay', all[5].id])).toMatchObject({ code: 0 });
  expect(await list()).toEqual(all.toSpliced(5, 1));
  const { properties } = await new Promise((resolve) => channel.consume(queue, resolve, { noAck: true }));
  expect(properties.messageId).toBe('5');
});

test('doctor warns of a login that two hosts serve from separate journals', async () => {
  const { stage, openTransport } = await setUp(defer, 'classic');
  await Promise.all([openTransport().consuming, openTransport().consuming]);
  const finding = await checkBroker({ url: stage.url, exchange: stage.exchange, queueType: 'classic' }, 'ote-a');
  expect(finding).toMatchObject({ result: 'warning', cause: expect.stringContaining('another journal') });
});

test.each([
  ['classic', 'quorum'],
  ['quorum', 'classic'],
])('%s queues serve as they are where %s ones are configured, and doctor tells', async (made, queueType) => {
  const { stage, queue, call, openTransport } = await setUp(defer, made);
  openTransport({ queueType });
  expect(await call('ote-a', 'hello')).toMatchObject({ outcome: 'done' });
  const check = (type) => checkBroker({ url: stage.url, exchange: stage.exchange, queueType: type }, 'ote-a');
  expect(await check(made)).toMatchObject({ result: 'ok' });
  expect(await check(queueType)).toMatchObject({
    result: 'warning',
    detail: expect.stringContaining(`${queue} is a ${made} queue, not ${queueType}`),
  });
});
