import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import amqpAsPromised from 'amqp-as-promised';
import { URIS } from '../../src/epp/namespaces';
import { attach, prepare, until } from '../e2e/installation';
import { useDefer } from '../support/defer';
import { allRequestForms } from './request-forms';

const defer = useDefer(afterAll);
let site;

beforeAll(async () => {
  const { sandbox, stage, serve } = await prepare(defer);
  const namespaces = Object.fromEntries(
    ['epp', 'domain', 'contact', 'host'].map((name) => [name, { xmlns: URIS[name] }]),
  );
  const theirs = (letter) => ({
    ...{ ssl: true, host: '127.0.0.1', port: sandbox.port, login: `reg-${letter}`, password: `pass-reg-${letter}` },
    services: ['domain', 'contact', 'host'],
    extensions: ['DNSSEC'],
    extensionClasses: [{ extension: 'DNSSEC', className: 'SecDnsExtension' }],
    namespaces: { ...namespaces, DNSSEC: { xmlns: URIS.secDNS } },
    // These settings trust the sandbox's certificate and keep the test quick.
    tls: { ca: sandbox.certificate },
    settleDelayMs: 20,
  });
  stage.configure({ 'ote-a': {}, 'ote-b': {} });
  const { hostname: host, port, username: login, password, pathname } = new URL(stage.url);
  const connection = {
    host,
    port,
    login,
    password,
    vhost: decodeURIComponent(pathname.slice(1)),
    noDelay: true,
    ssl: { enabled: false },
  };
  const config = {
    'app-config': { 'ote-a': theirs('a'), 'ote-b': theirs('b') },
    rabbitmq: { connection },
    whitelisted_ips: [],
  };
  writeFileSync(stage.configFile, JSON.stringify(config));

  const { channel, take } = await attach(defer, stage);
  const { queue: replyTo } = await channel.assertQueue('', { exclusive: true });
  await channel.assertQueue(stage.names.queue('ote-a'), { durable: true });
  channel.sendToQueue(stage.names.queue('ote-a'), Buffer.from('{"command":"hello","data":{}}'), { replyTo });

  const flags = ['-r', 'ote-a', 'ote-b', '-l', '0', '--loglevel', 'verbose'];
  const service = await serve({ flags, env: { EPPQ_EXCHANGE: stage.exchange } }).untilServing();
  const amqp = await amqpAsPromised({ connection: { url: stage.url }, rpc: { timeout: 20_000 }, logLevel: 'error' });
  defer(() => amqp.shutdown());
  const { address } = service.log.find(({ msg }) => msg === 'Serving HTTP');
  site = {
    sandbox,
    service,
    address,
    leftOver: () => take(replyTo),
    rpc: (login, message) => amqp.rpc(stage.exchange, `eppServer.${login}`, message),
  };
});

const TRANSPORTS = {
  object: (login, command, data) => site.rpc(login, { command, data }),
  string: (login, command, data) => site.rpc(login, JSON.stringify({ command, data })),
  async curl(login, command, data) {
    const words = [
      '-sS',
      '--noproxy',
      '*',
      '--fail',
      '-H',
      'Content-Type: application/json',
      '-d',
      JSON.stringify(data),
    ];
    return JSON.parse(
      (await promisify(execFile)('curl', [...words, `${site.address}/command/${login}/${command}`])).stdout,
    );
  },
};

test.each(Object.keys(TRANSPORTS))('every request form reaches the registry as %s', async (transport) => {
  for (const [command, data, login = 'ote-a', code = 1000] of allRequestForms(transport, site.sandbox)) {
    const { result, transactionId } = await TRANSPORTS[transport](
      login,
      command,
      typeof data === 'function' ? data() : data,
    );
    expect([command, data, result, transactionId]).toMatchObject([
      command,
      data,
      { code },
      { svTRID: expect.any(String) },
    ]);
  }
  expect(site.sandbox.domain(`${transport}-bare.test`).sponsor).toBe('reg-b');
});

test('a request that was left in the queue is served', async () => {
  expect(JSON.parse((await site.leftOver()).content.toString()).greeting.svID).toBe('eppq sandbox');
});

test('100 checks at once each get their own answer, and a long one gets one list', async () => {
  const names = Array.from({ length: 100 }, (_, n) => `n${n}.test`);
  const items = async (domain) =>
    (await TRANSPORTS.object('ote-a', 'checkDomain', { domain })).data['domain:chkData']['domain:cd'];
  const expected = names.map(($t) => ({ 'domain:name': { avail: 1, $t } }));
  expect(await Promise.all(names.map(items))).toEqual(expected);
  expect(await items(names)).toEqual(expected);
});

test.each(['string', 'curl'])('Zoë arrives as Zoë by %s', async (transport) => {
  const id = `zoe-${transport}`;
  await TRANSPORTS[transport]('ote-a', 'createContact', {
    id,
    name: 'Zoë',
    city: 'Lyon',
    cc: 'FR',
    email: 'zoe@example.net',
  });
  const { resData } = await TRANSPORTS[transport]('ote-a', 'infoContact', { id });
  expect(resData['contact:infData']['contact:postalInfo']['contact:name']).toBe('Zoë');
});

test('callers poll for themselves', async () => {
  await TRANSPORTS.object('ote-a', 'createDomain', { name: 'polled.test', authInfo: 'Code-123' });
  await TRANSPORTS.object('ote-b', 'transferDomain', { name: 'polled.test', op: 'request', authInfo: 'Code-123' });
  const { result, msgQ } = await TRANSPORTS.object('ote-a', 'poll', {});
  expect([result.code, msgQ.count]).toEqual([1301, site.sandbox.notices('reg-a').length]);
  expect((await TRANSPORTS.object('ote-a', 'poll', { op: 'ack', msgID: msgQ.id })).result.code).toBe(1000);
});

test('unknown fields are logged and ignored, also when the write has to be settled and is repeated', async () => {
  const request = {
    command: 'createDomain',
    note: 1,
    idempotencyKey: 'k',
    data: { name: 'lenient.test', authInfo: { pw: 'Code-123', 'a.b': 1 }, orderId: 7 },
  };
  site.sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
  const data = { 'domain:creData': { 'domain:name': 'lenient.test' } };
  expect(await site.rpc('ote-a', request)).toMatchObject({ result: { code: 1000 }, data, recovered: true });
  expect(await site.rpc('ote-a', request)).toMatchObject({ data, replayed: true });
  const ignored = () => site.service.log.flatMap(({ field }) => field ?? []).sort();
  await until(() => ignored().length >= 3);
  expect(ignored()).toEqual(['data.authInfo.a.b', 'data.orderId', 'note']);
});

test.each([
  { dryRun: true },
  { deadline: '2020-01-01T00:00Z' },
  { idempotencyKey: 'k2' },
  { options: { dry_run: true } },
  { key: 'k3' },
  { period: { value: 6, units: 'm' } },
])('a misplaced %j is still invalid', async (misplaced) => {
  const reply = await TRANSPORTS.object('ote-a', 'createDomain', { name: 'misplaced.test', ...misplaced });
  expect([reply.result.code, reply.outcome, site.sandbox.domain('misplaced.test')]).toEqual([
    2005,
    'invalid',
    undefined,
  ]);
});

test('a caller that asks for normalised replies gets them, with the strict checks', async () => {
  const reply = site.rpc('ote-a', {
    command: 'renewDomain',
    replyFormat: 'normalised',
    data: { name: 'a.test', peroid: 2 },
  });
  await expect(reply).rejects.toThrow('data.peroid is not a known field');
});

test("the gateway's own refusals have a result code too, and no query parameter is ignored", async () => {
  const post = async (query, type) => {
    const options = { method: 'POST', headers: { 'content-type': type }, body: '{}' };
    const response = await fetch(`${site.address}/command/ote-a/hello${query}`, options);
    return [response.status, (await response.json()).result.code];
  };
  expect([await post('', 'text/plain'), await post('?order=1', 'application/json')]).toEqual([
    [415, 2005],
    [400, 2005],
  ]);
});

test('a command of several frames loses none of them', async () => {
  const names = ['dump1.test', 'dump2.test'];
  for (const name of names) await TRANSPORTS.object('ote-a', 'createDomain', { name });
  expect((await TRANSPORTS.object('ote-a', 'dumpDomains', { names })).data.domains.map(({ name }) => name)).toEqual(
    names,
  );
});
