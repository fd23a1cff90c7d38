import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { eppq, prepare, until } from '../e2e/installation';
import { useDefer } from '../support/defer';

const defer = useDefer();
const deferToEnd = useDefer(afterAll);
const name = 'example.test';

/** A supervisor with no broker at all. */
async function open(cleanUp, http = {}, login = {}) {
  const config = { rabbitmq: undefined, http: { port: 0, ...http } };
  const prepared = await prepare(cleanUp, { config, login, registry: { enforceCurExpDate: false } });
  const service = prepared.serve();
  const { address } = await until(() => service.log.find(({ msg }) => msg === 'Serving HTTP'));
  const send = (path, body, headers = {}, signal = undefined) =>
    new Promise((resolve, reject) => {
      const options = {
        method: body === undefined ? 'GET' : 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        signal,
      };
      request(address + path, options, async (response) => {
        resolve({ status: response.statusCode, headers: response.headers, ...JSON.parse(await text(response)) });
      })
        .on('error', reject)
        .end(Buffer.from(typeof body === 'object' ? JSON.stringify(body) : (body ?? '')));
    });
  return { ...prepared, config, service, address, send };
}

describe('routes', () => {
  let it;
  beforeAll(async () => {
    it = await open(deferToEnd);
  });

  test('each outcome has its status, and a key is honoured', async () => {
    const key = { 'idempotency-key': Buffer.from('Zoë-1').toString('latin1') };
    const create = (path = '', headers = {}) => it.send(`/command/ote-a/createDomain${path}`, { name }, headers);
    expect(await create('?dryRun=true')).toMatchObject({ status: 200, outcome: 'validated' });
    expect(await create('?deadline=2020-01-01T00:00Z')).toMatchObject({
      status: 503,
      outcome: 'unsent',
      headers: { 'retry-after': '2' },
    });
    expect(await create('?transactionId=mine-1', key)).toMatchObject({
      status: 200,
      transactionId: 'mine-1',
      idempotencyKey: 'Zoë-1',
    });
    expect(await create('', key)).toMatchObject({ status: 200, replayed: true });
    expect(await create()).toMatchObject({ status: 422, resultCode: 2302 });
    expect(await create('?replyFormat=nodepp')).toMatchObject({ status: 200, result: { code: 2302 } });
    expect(await it.send('/createDomain', { name: 'pending1.test' })).toMatchObject({
      status: 202,
      outcome: 'pending',
    });
    expect(it.sandbox.sent('poll')).toEqual([]);
  });

  test('after may be repeated, and a failed prerequisite invites no retry', async () => {
    const data = { name: 'after.test' };
    await it.send('/createDomain', data, { 'idempotency-key': 'made' });
    const skipped = await it.send('/deleteDomain?after=never-used&after=made', data);
    expect(skipped).toMatchObject({ status: 503, error: { type: 'prerequisite-failed' } });
    expect(skipped.headers).not.toHaveProperty('retry-after');
    expect((await it.send('/deleteDomain?after=made', data)).status).toBe(200);
  });

  test('with one login there are short routes', async () => {
    expect((await it.send(`/checkDomain/${encodeURIComponent('faß.test')}`)).data.results[0].name).toBe(
      'xn--fa-hia.test',
    );
    expect(await it.send('/infoDomain/absent.test')).toMatchObject({ status: 422, resultCode: 2303 });
    expect((await it.send('/hello', '')).data.svID).toBe('eppq sandbox');
    expect((await it.send('/openapi.json')).paths).toHaveProperty(['/command/{registry}/createDomain']);
  });

  test.each([
    ['/command/nobody/deleteDomain', { name }, {}, 404, /ote-a/],
    ['/deleteDomain/example.test', undefined, {}, 404, /no such route/],
    ['/deleteDomian', { name }, {}, 400, /did you mean "deleteDomain"/],
    ['/deleteDomain?dryrun=1', { name }, {}, 400, /dryrun is not a query parameter; did you mean "dryRun"/],
    ['/hello?command=deleteDomain', { name }, {}, 400, /command is not a query parameter/],
    ['/deleteDomain?idempotencyKey=a', { name }, { 'idempotency-key': 'b' }, 400, /differs/],
    ['/deleteDomain?dryRun=true', `{"name":"${name}"},"dryRun":false`, {}, 400, /data is not valid JSON/],
    ['/deleteDomain', '[1]', {}, 400, /data must be a JSON object$/],
    ['/deleteDomain', { name }, { 'content-length': 2 ** 20 + 1 }, 413, /too large/],
    ['/deleteDomain', { name }, { 'content-type': 'text/plain' }, 415, /application\/json/],
    ['/deleteDomain', { name }, { origin: 'https://page.example' }, 403, /Web pages/],
    ['/infoDomain/example.test', undefined, { host: 'rebound.example' }, 403, /Host/],
  ])('%s with %j and %j gets %d, and nothing is sent', async (path, body, headers, status, message) => {
    const before = it.sandbox.commands.length;
    expect(await it.send(path, body, headers)).toMatchObject({
      status,
      outcome: 'invalid',
      error: { message: expect.stringMatching(message) },
    });
    expect(it.sandbox.commands.slice(before).filter(({ command }) => command !== 'login')).toEqual([]);
  });

  test('a worker that dies under a write with no key still gives the settled answer', async () => {
    await it.send('/createDomain', { name: 'killed.test' });
    it.sandbox.inject({ type: 'stall-after', command: 'renewDomain' });
    const reply = it.send('/renewDomain', { name: 'killed.test' });
    await until(() => it.sandbox.sent('renewDomain')[0]);
    process.kill(it.service.childPid('ote-a'), 'SIGKILL');
    expect(await reply).toMatchObject({ status: 200, recovered: true });
    expect(it.sandbox.sent('renewDomain')).toHaveLength(1);
  });

  test('a port that is taken stops a second start', async () => {
    const { code, stderr } = await eppq(['serve', '-f', it.stage.configFile, '-l', new URL(it.address).port]);
    expect([code, stderr]).toEqual([2, expect.stringContaining('http.port cannot be used')]);
  });

  test('while the login is down requests are answered at once, from the journal where it knows', async () => {
    const renew = (key) => it.send('/createDomain', { name: `${key}.test` }, { 'idempotency-key': key });
    await renew('before');
    it.sandbox.inject({ type: 'refuse-connection' });
    it.sandbox.dropConnections();
    await until(() => it.service.log.some(({ msg }) => msg.startsWith('Down')));
    expect(await renew('during')).toMatchObject({
      status: 503,
      outcome: 'unsent',
      error: { message: expect.stringContaining('login is down') },
    });
    expect(await renew('before')).toMatchObject({ status: 200, replayed: true });
  });
});

test('waiting is bounded, a caller that leaves is not served, and SIGTERM answers what is in flight', async () => {
  const { send, sandbox, service, address } = await open(defer, { maxWaiting: 2 }, { commandTimeoutMs: 30_000 });
  const silent = connect(new URL(address).port, '127.0.0.1').on('error', () => undefined);
  defer(() => silent.destroy());
  sandbox.inject({ type: 'stall-after', command: 'createDomain', ms: 4000 });
  const inFlight = send('/createDomain', { name });
  await until(() => sandbox.ledger[0]);
  const leaving = new AbortController();
  const abandoned = send('/createDomain', { name: 'left.test' }, {}, leaving.signal).catch(() => 'left');
  const probe = (headers = {}, query = '?dryRun=true') =>
    send(`/createDomain${query}`, { name: 'probe.test' }, headers);
  await until(async () => (await probe()).status === 503);
  expect(await probe({}, '')).toMatchObject({ status: 503, outcome: 'unsent', headers: { 'retry-after': '2' } });
  expect(await probe({ 'idempotency-key': 'k' }, '')).toMatchObject({ status: 503, outcome: 'unknown' });

  leaving.abort();
  await until(async () => (await probe()).status === 200);
  expect([await service.stop(), (await inFlight).status, await abandoned]).toEqual([0, 200, 'left']);
  expect(sandbox.ledger).toHaveLength(1);
});

test('forwarded addresses are not trusted, and SIGHUP changes the tokens', async () => {
  const { send, stage, registries, config, service } = await open(defer, { allowIps: '192.0.2.7' });
  expect((await send('/hello', '', { 'x-forwarded-for': '192.0.2.7' })).status).toBe(403);

  stage.configure(registries, { ...config, http: { port: 0, tokens: 'a-token' } });
  service.signal('SIGHUP');
  await until(async () => (await send('/hello', '')).status === 401);
  expect((await send('/hello', '', { authorization: 'Bearer a-token' })).status).toBe(200);
  expect(JSON.stringify(service.log)).not.toContain('a-token');
});
