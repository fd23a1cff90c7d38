import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkBroker } from '../../src/admin/doctor/broker';
import { Dialler } from '../../src/amqp/dial';
import { connect } from '../../src/client/connect';
import { loadService } from '../../src/config/load';
import { brokerUrl } from '../../src/nodepp/broker';
import { operationsRunner } from '../cli/operations/in-process';
import { relayTo } from '../client/relay';
import { until } from '../e2e/installation';
import { temporaryFolder, useDefer } from '../support/defer';
import { closedNode, hostOf, setUp, silentNode } from './harness';

const defer = useDefer();
const LIVE = process.env.EPPQ_AMQP_URL;

describe('rabbitmq.url', () => {
  function load(url, env = {}) {
    const file = join(temporaryFolder(defer), 'eppq.json');
    writeFileSync(file, JSON.stringify({ rabbitmq: { url } }));
    return loadService({ file, env }).rabbitmq.url;
  }

  test('takes a list, with references, or as JSON in a variable', () => {
    const both = ['amqp://one', 'amqp://two'];
    expect(load(['amqp://one', { env: 'TWO' }], { TWO: 'amqp://two' })).toEqual(both);
    expect(load('amqp://other', { EPPQ_AMQP_URL: JSON.stringify(both) })).toEqual(both);
    expect(load({ env: 'ALL' }, { ALL: JSON.stringify(both) })).toEqual(both);
  });

  test.each(['amqp://u:a,b c@one', 'amqp://[::1]/a,amqp://two'])('%s is one node', (url) => {
    expect(load(url)).toBe(url);
  });

  test.each([
    [['amqp://one', 'amqp://u:hush/@two'], undefined, /rabbitmq\.url\[1\] must look like/],
    [[{ env: 'NONE' }], undefined, /rabbitmq\.url\[0\] needs the environment variable NONE/],
    ['amqp://u:hush@one,two', undefined, /rabbitmq\.url names several nodes, so it must be a JSON list/],
    [undefined, 'amqp://u:hush@one:1, amqp://u:hush@two', /EPPQ_AMQP_URL names several nodes/],
    [[], undefined, /rabbitmq\.url must name at least one node/],
    [undefined, '["amqp://one", "http://u:hush@two"]', /EPPQ_AMQP_URL item 2 must look like/],
    [undefined, '[amqp://u:hush@one]', /EPPQ_AMQP_URL starts with "\[", so it must be a JSON list/],
  ])('a fault in %j or %j names the item and no password', (url, EPPQ_AMQP_URL, fault) => {
    expect(() => load(url, { EPPQ_AMQP_URL })).toThrow(fault);
    expect(() => load(url, { EPPQ_AMQP_URL })).not.toThrow(/hush/);
  });

  test("nodepp's settings amend every node, and may list hosts", () => {
    const expected = ['amqp://u:new@one', 'amqp://u:new@two'];
    expect(brokerUrl([{ password: 'new' }], ['amqp://u:old@one', 'amqp://u:old@two'])).toEqual(expected);
    expect(brokerUrl([{ host: ['one', 'two'], login: 'u', password: 'new' }], undefined)).toEqual(expected);
    expect(brokerUrl([{ host: 'three' }], expected)).toBe('amqp://u:new@three');
  });
});

test('a dial passes nodes that are closed or silent, and hangs up on them', async () => {
  const silent = await silentNode(defer);
  const { connection, node } = await new Dialler([await closedNode(), silent.url, LIVE]).dial('eppq test');
  await connection.close();
  expect([node, silent.calls]).toEqual([LIVE, 1]);
  await until(() => silent.sockets.size === 0, 5000);
});

test('when every node fails, each gives its own reason', async () => {
  const url = [await closedNode(), `amqp://nobody:hush@${hostOf(LIVE)}`];
  const { message } = await connect({ url }).catch((error) => error);
  expect(message).toMatch(new RegExp(`${hostOf(url[0])} \\(.*ECONNREFUSED.*${hostOf(LIVE)} \\(.*Login was refused`));
  expect(message).not.toContain('hush');
  await expect(connect({ url: [LIVE, 'mq2'] })).rejects.toThrow(/url must look like/);
});

test('a worker and a client whose node goes away carry on through another', async () => {
  const { stage, openTransport } = await setUp(defer, 'quorum');
  const relays = [await relayTo(defer, LIVE), await relayTo(defer, LIVE)];
  const { transport, lines } = openTransport({ nodes: relays.map(({ url }) => url) });
  await until(() => transport.consumer.isConsuming);
  const [first, second] = transport.broker.connection.node === relays[0].url ? relays : relays.reverse();
  const url = JSON.stringify([first.url, second.url]);
  const client = await connect({ url, exchange: stage.exchange, registry: 'ote-a', onError: () => undefined });
  defer(() => client.close());
  const events = [];
  await client.consumeEvents((event) => events.push(event));

  first.goAway();
  const { idempotencyKey } = await client.enqueue('checkDomain', { name: 'one.test' });
  await until(() => events.some(({ data }) => data.idempotencyKey === idempotencyKey));
  expect(await client.hello({})).toMatchObject({ outcome: 'done' });
  expect(lines.join('')).toContain(`No contact with the broker at ${hostOf(first.url)}:`);
  expect(lines.join('')).toContain(`Connected to the broker at ${hostOf(second.url)}"`);
});

test('doctor says which node is away, and the other commands do without it', async () => {
  const { stage, registries } = await setUp(defer, 'classic');
  const away = await closedNode();
  const rabbitmq = { url: [away, LIVE], exchange: stage.exchange, queueType: 'classic' };
  expect(await checkBroker(rabbitmq, 'ote-a')).toMatchObject({
    result: 'warning',
    detail: expect.stringContaining(`0 consumer(s); No contact with the broker at ${hostOf(away)}`),
  });
  expect(await checkBroker({ ...rabbitmq, url: [away, await closedNode()] }, 'ote-a')).toMatchObject({
    result: 'failed',
  });

  stage.configure(registries, { rabbitmq });
  const { broker } = JSON.parse((await operationsRunner(stage)(['status', '--json'])).stdout);
  expect(broker.deadQueue).toEqual({ waiting: 0, consumers: 0 });
});
