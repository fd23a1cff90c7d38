import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { projectRoot } from '../../scripts/harness/paths';
import { PUBLISHERS } from '../../scripts/harness/publishers';
import { connect } from '../../src';
import { install, until } from '../e2e/installation';
import { useDefer } from '../support/defer';
import { HOLDER } from '../support/engine';
import { schemaErrors } from './schemas';

const defer = useDefer(afterAll);
let site;
let client;
const chargesFor = (name) => site.sandbox.ledger.filter((charge) => charge.name === name).length;

beforeAll(async () => {
  site = await install(defer, { logins: ['a', 'b'], login: { commandTimeoutMs: 20_000 } });
  client = await connect({ url: site.stage.url, exchange: site.stage.exchange, registry: 'ote-a' });
  defer(() => client.close());
}, 60_000);

async function run(program, args, env = {}) {
  const settings = { ...process.env, EPPQ_AMQP_URL: site.stage.url, EPPQ_EXCHANGE: site.stage.exchange, ...env };
  const child = spawn(program, args, { env: settings, cwd: projectRoot });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { code, stdout, stderr };
}

test("the methods cover a domain's lifecycle, and every message fits the AsyncAPI document", async () => {
  const [name, id, host, authInfo] = ['life.test', 'holder1', 'ns1.example.net', 'Tk7-vq2#mZ'];
  const steps = [
    ['done', 'hello'],
    ['done', 'balance'],
    ['done', 'checkDomain', { name: [name], extension: { fee: { command: 'create' } } }],
    ['done', 'createContact', { id, ...HOLDER }],
    ['done', 'createHost', { name: host }],
    ['validated', 'createDomain', { name }, { dryRun: true }],
    ['done', 'createDomain', { name, period: 2, registrant: id, ns: [host], authInfo }, { includeRaw: true }],
    ['refused', 'createDomain', { name }],
    ['done', 'updateContact', { id, chg: { city: 'Galway' } }],
    ['done', 'infoDomain', { name, follow: true }],
    ['done', 'infoContact', { id }],
    ['done', 'dumpDomains', { names: [name, 'nobody.test'] }],
    ['done', 'renewDomain', { name }, { transactionId: 'my-own-id' }],
    ['unsent', 'renewDomain', { name }, { deadline: '2000-01-01T00:00:00Z' }],
    ['pending', 'transferDomain', { name, op: 'request', authInfo }, {}, 'ote-b'],
  ];
  for (const [outcome, command, data, fields = {}, registry] of steps) {
    const reply = await client[command](data, { ...fields, registry });
    expect(reply).toMatchObject({ command, outcome, registry: registry ?? 'ote-a' });
    expect(schemaErrors(`${command}Request`, { command, data, ...fields })).toBeUndefined();
    expect(schemaErrors(`${command}Reply`, reply)).toBeUndefined();
    if (fields.transactionId) expect(reply.transactionId).toBe(fields.transactionId);
  }
  expect(schemaErrors('Event', await site.event('transfer.requested'))).toBeUndefined();
  expect(schemaErrors('infoDomainReply', await client.hello())).toBeDefined();
});

test('each write gets a key of its own, and a read none', async () => {
  const [first, second] = await Promise.all(['k1.test', 'k2.test'].map((name) => client.createDomain({ name })));
  expect(first.idempotencyKey).not.toBe(second.idempotencyKey);
  const { idempotencyKey } = first;
  expect(await client.createDomain({ name: 'k1.test' }, { idempotencyKey })).toMatchObject({ replayed: true });
  expect(await client.checkDomain({ name: 'k1.test' })).not.toHaveProperty('idempotencyKey');
});

test('the time-out becomes the deadline, unless the request has an earlier one', async () => {
  const { queue } = await site.channel.assertQueue('', { exclusive: true });
  await site.channel.bindQueue(queue, site.stage.exchange, 'bulk.idle');
  const published = async (options) => {
    const stop = new AbortController();
    const reply = client.renewDomain(
      { name: 'a.test' },
      { registry: 'idle', lane: 'bulk', signal: stop.signal, ...options },
    );
    const { content, properties } = await site.take(queue);
    stop.abort();
    expect([(await reply).outcome, properties.deliveryMode]).toEqual(['unknown', 2]);
    expect(JSON.parse(content.toString()).replyFormat).toBe('normalised');
    return JSON.parse(content.toString()).deadline;
  };
  const began = Date.now();
  const deadline = Date.parse(await published({ timeoutMs: 3_600_000, deadline: '2999-01-01T00:00:00+01:00' }));
  expect(deadline).toBeGreaterThanOrEqual(began + 3_600_000);
  expect(deadline).toBeLessThanOrEqual(Date.now() + 3_600_000);
  expect(await published({ deadline: '2001-01-01T00:00:00' })).toBe('2001-01-01T00:00:00');

  const unanswered = { registry: 'idle', lane: 'bulk', timeoutMs: 50 };
  expect((await client.infoDomain({ name: 'a.test' }, unanswered)).outcome).toBe('unsent');
  const write = await client.renewDomain({ name: 'a.test' }, unanswered);
  expect(write).toMatchObject({ outcome: 'unknown', error: { retryable: false } });
  expect(write.error.message).toContain(write.idempotencyKey);
  expect(schemaErrors('renewDomainReply', write)).toBeUndefined();
});

test('an unknown login or exchange is reported without waiting for the time-out', async () => {
  const misconfigured = await connect({
    url: site.stage.url,
    exchange: `${site.stage.exchange}-none`,
    registry: 'ote-a',
  });
  defer(() => misconfigured.close());
  const name = 'nowhere.test';
  const replies = await Promise.all([
    client.createDomain({ name }, { registry: 'ote-z' }),
    client.enqueue('createDomain', { name }, { registry: 'ote-z' }),
    misconfigured.createDomain({ name }),
    misconfigured.createDomain({ name }),
  ]);
  expect(replies.map(({ outcome, error }) => `${outcome} ${error.type}`)).toEqual(
    Array(4).fill('unsent unknown-registry'),
  );
});

test('repeating an enqueued write that is still queued does not report a failure', async () => {
  site.sandbox.inject({ type: 'stall-before', command: 'infoDomain', name: 'ahead.test', ms: 1500 });
  const ahead = Array.from({ length: 20 }, () =>
    client.enqueue('infoDomain', { name: 'ahead.test' }, { lane: 'bulk' }),
  );
  await Promise.all(ahead);
  const { idempotencyKey } = await client.enqueue('createDomain', { name: 'behind.test' }, { lane: 'bulk' });
  const asked = await client.createDomain({ name: 'behind.test' }, { idempotencyKey, deadline: '2000-01-01T00:00Z' });
  expect(asked.outcome).toMatch(/^(unknown|done)$/);
  await until(() => chargesFor('behind.test') === 1);
});

test('an enqueued request is answered by an event with its key', async () => {
  const receipt = await client.enqueue('createDomain', { name: 'later.test' }, { lane: 'bulk' });
  expect(receipt).toMatchObject({ outcome: 'queued', registry: 'ote-a' });
  const event = await until(() => site.events.find(({ data }) => data?.idempotencyKey === receipt.idempotencyKey));
  expect(event).toMatchObject({ type: 'command.finished', data: { outcome: 'done' } });
  expect(schemaErrors('Event', event)).toBeUndefined();
});

test.each([
  [{ name: 'a.test' }, { idempotencykey: 'a' }, 'idempotencykey is not a known option; did you mean "idempotencyKey"?'],
  [{ name: 'a.test' }, { timeoutMs: '5' }, 'timeoutMs must be a whole number'],
  [{ name: 'a.test' }, { registry: 'bulk.ote-a' }, 'registry must be the name of a login'],
  [{ name: 'a.test' }, 'order-1', 'options must be an object'],
  [{ name: 'a.test' }, { deadline: 'soon' }, 'deadline must be a time'],
  [{ name: 'a.test', period: 2n }, {}, 'request cannot be written as JSON'],
  [{ name: 'a.test', period: NaN }, {}, 'period is NaN'],
  [{ name: 'a'.repeat(2 ** 20) }, {}, 'the limit is 1048576'],
  [{ name: 'a.test', peroid: 2 }, {}, 'data.peroid is not a known field'],
])('bad call %# is invalid, and names its fault', async (data, options, message) => {
  const reply = await client.createDomain(data, options);
  expect(reply).toMatchObject({ outcome: 'invalid', error: { message: expect.stringContaining(message) } });
  expect(chargesFor('a.test')).toBe(0);
});

test('connect names what is wrong, and never the password', async () => {
  await expect(connect({ exchnage: 'epp' })).rejects.toThrow('did you mean "exchange"?');
  await expect(connect({ url: 'amqp://me:12/secret@127.0.0.1' })).rejects.toThrow(
    /^url must look like [^]*encoded, or be a list of such$/,
  );
  const url = Object.assign(new URL(site.stage.url), { password: 'not-this-one' }).href;
  const { message } = await connect({ url }).catch((error) => error);
  expect(message).toMatch(/^Cannot connect to the broker at .*ACCESS/);
  expect(message).not.toContain('not-this-one');
});

test('close waits for the calls in progress, and takes no more', async () => {
  const shortLived = await connect({ url: site.stage.url, exchange: site.stage.exchange, registry: 'ote-a' });
  const [before, , after] = await Promise.all([
    shortLived.createDomain({ name: 'last.test' }),
    shortLived.close(),
    shortLived.hello(),
  ]);
  expect([before.outcome, after.outcome]).toEqual(['done', 'unsent']);
});

test('a program that uses the client loads none of the worker, and ends by itself', async () => {
  const program = `
    import { createRequire } from 'node:module';
    import { connect } from 'eppq';
    const client = await connect({ url: process.env.EPPQ_AMQP_URL, exchange: process.env.EPPQ_EXCHANGE });
    const { outcome } = await client.createDomain({ name: 'light.test' }, { registry: 'ote-a' });
    await client.close();
    console.log(JSON.stringify({ outcome, files: Object.keys(createRequire(process.cwd() + '/').cache) }));`;
  const { code, stdout, stderr } = await run(process.execPath, ['--input-type=module', '-e', program]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const { outcome, files } = JSON.parse(stdout);
  const under = (pattern) => [...new Set(files.flatMap((file) => pattern.exec(file)?.[1] ?? []))].sort();
  expect(outcome).toBe('done');
  expect(under(/.*node_modules\/([^/]+)/)).toEqual(['amqplib', 'fastest-levenshtein']);
  expect(under(/dist\/src\/(\w+)\//)).toEqual(['amqp', 'client', 'epp', 'input', 'util']);
});

for (const { file, interpreter } of PUBLISHERS) {
  const program = interpreter();
  (program || process.env.EPPQ_RUN_ALL_EXAMPLES ? test : test.skip)(`${file} registers a domain once`, async () => {
    const name = `${file}.test`.replace('.', '-');
    const publish = (key, login = 'ote-a') =>
      run(program, [join('scripts/examples', file), login, 'createDomain', JSON.stringify({ name }), key]);
    const [first, again, other] = [await publish(file), await publish(file), await publish(`${file} 2`)];
    expect([first, again, other].map(({ code, stderr }) => code + stderr)).toEqual(['0', '0', '1']);
    expect(JSON.parse(first.stdout)).toMatchObject({ outcome: 'done', data: { name } });
    expect(JSON.parse(again.stdout).replayed).toBe(true);
    expect(chargesFor(name)).toBe(1);
    expect((await run(program, [join('scripts/examples', file), 'ote-a', 'hello', '{oops', 'key'])).code).toBe(2);
    // amqp-tools cannot ask for a return.
    if (file !== 'publish.sh') expect((await publish(file, 'ote-z')).code).toBe(3);
  });
}
