import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import Ajv from 'ajv';
import openApi from '../../docs/openapi.json';
import { sandboxLogin } from '../../scripts/harness/deployment';
import { dial } from '../../src/amqp/dial';
import { jsonLines } from '../cli/harness';
import { eppq } from '../e2e/installation';
import { useDefer } from '../support/defer';
import { openSandbox, until } from '../support/engine';
import { checksAt, openGateway, openSocket, serve } from './support';

const defer = useDefer();
const deferToEnd = useDefer(afterAll);
const SHOP = 'https://shop.example';
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const OPEN = { public: true, origins: SHOP, maxNames: 20 };
let it, fast, slow;

beforeAll(async () => {
  fast = await openSandbox(deferToEnd);
  slow = await openSandbox(deferToEnd, { tlds: ['example'] });
  const registries = {
    slow: sandboxLogin(slow, 'a', { tlds: 'example', maxCheckNames: 2, poll: false }),
    fast: sandboxLogin(fast, 'a', { tlds: 'test', poll: false }),
  };
  it = await openGateway(deferToEnd, registries, { http: { tokens: 'billing' }, search: OPEN });
  slow.configure({ latencyMs: 400 });
});

async function begin(path, headers = {}, body = undefined) {
  const method = body === undefined ? 'GET' : 'POST';
  const sent = request(it.address + path, { method, headers: { 'content-type': 'application/json', ...headers } });
  const [response] = await once(sent.end(body), 'response');
  return response;
}

async function send(...given) {
  const response = await begin(...given);
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

const statusOf = async (...given) => (await send(...given)).status;
const sentOf = (stem) =>
  checksAt(slow)
    .flat()
    .filter((name) => name.startsWith(stem));

test('GET /search streams each answer when it comes, and a reader who leaves drops the rest', async () => {
  const { headers, body } = await send('/search?q=One');
  expect(headers['content-type']).toMatch(/^application\/x-ndjson/);
  expect(jsonLines(body)).toMatchObject([
    { domain: 'one.test', price: { amount: '12.00' } },
    { domain: 'one.example' },
  ]);

  const response = await begin('/search?q=left1,left2&q=left3&suffixes=example,test');
  expect(String((await once(response, 'data'))[0])).toMatch(/^\{"domain":"left1.test"/);
  response.destroy();
  await send('/search?q=after.example');
  expect(sentOf('left')).toEqual(['left1.example', 'left2.example']);
});

test("the gateway's checks take the broker's bulk lane, and its answers are as OpenAPI says", async () => {
  const connection = await dial(it.stage.url, 'witness');
  defer(() => connection.close());
  const channel = await connection.createChannel();
  const { queue } = await channel.assertQueue('', { exclusive: true });
  await channel.bindQueue(queue, it.stage.exchange, 'bulk.fast');
  const results = jsonLines((await send('/search?q=seen.test,no_name')).body);
  const { content } = await until(() => channel.get(queue, { noAck: true }));
  expect(JSON.parse(content)).toMatchObject({ command: 'checkDomain', data: { name: ['seen.test'] } });

  const { SearchResult, SearchRefusal } = openApi.components.schemas;
  const fits = (schema, value) => new Ajv().validate({ ...schema, additionalProperties: false }, value);
  expect(results.map((result) => fits(SearchResult, result))).toEqual([true, true]);
  expect(fits(SearchRefusal, JSON.parse((await send('/search')).body))).toBe(true);
});

test('eppq search goes through the broker', async () => {
  const { code, stdout } = await eppq(['-f', it.stage.configFile, 'search', 'cli']);
  expect([code, jsonLines(stdout).map(({ domain }) => domain), fast.sessions()]).toEqual([
    0,
    ['cli.test', 'cli.example'],
    1,
  ]);
});

test.each([
  ['', 'q is required'],
  ['?q=', 'nothing to search for'],
  ['?q=a&suffixes=', 'nothing to search for'],
  ['?q=a&sufixes=test', 'did you mean \\"suffixes\\"'],
  ['?q=a&skip=registry', 'skip is not a known field'],
  ['?q=a,b,c,d,e,f,g,h,i,j,k', 'more than 20 names'],
])('/search%s is refused', async (query, expectedMessage) => {
  expect(await send(`/search${query}`)).toMatchObject({ status: 400, body: expect.stringContaining(expectedMessage) });
});

test('on a WebSocket a new search keeps the names still wanted, and the rest never reach the registry', async () => {
  const { search, next, messages } = await openSocket(defer, it.address);
  slow.once('command', () => search(2, 'ws2,ws6,ws7', { suffixes: 'example' }));
  search(1, 'ws1,ws2,ws3,ws4,ws5,ws6', { suffixes: ['example'] });
  await next('done', 2);
  expect(sentOf('ws')).toEqual(['ws1.example', 'ws2.example', 'ws6.example', 'ws7.example']);
  expect(messages.map(({ type, id, domain = '' }) => `${id} ${type} ${domain}`.trim())).toEqual([
    ...['1 names', '2 names'],
    ...[2, 6, 7].flatMap((n) => [`2 status ws${n}.example`, `2 price ws${n}.example`]),
    '2 done',
  ]);
  expect(messages[2]).not.toHaveProperty('price');
});

test('a WebSocket takes nothing but searches, and closes on a message that is too large', async () => {
  const { socket, next, closed } = await openSocket(defer, it.address);
  socket.send('{');
  socket.send(JSON.stringify({ type: 'createDomain', id: 'buy', q: 'mine.test' }));
  expect((await next('error')).error.message).toBe('message must be one JSON object');
  expect((await next('error', 'buy')).error).toMatchObject({ type: 'invalid-request', retryable: false });
  socket.send('x'.repeat(70_000));
  expect([await closed, fast.ledger]).toEqual([1009, []]);
});

test('a public search opens no command, and only to the sites that are listed', async () => {
  const create = ['/command/fast/createDomain?dryRun=true', '{"name":"mine.test"}'];
  const command = (headers) => statusOf(create[0], headers, create[1]);
  expect([await command({}), await statusOf('/search', {}, '{}'), await statusOf('/openapi.json')]).toEqual([
    401, 401, 401,
  ]);
  expect(await command({ ...bearer('billing'), origin: SHOP })).toBe(403);
  expect(await command({ ...bearer('billing'), connection: 'Upgrade', upgrade: 'h2c' })).toBe(200);

  expect((await send('/search?q=a.test', { origin: SHOP })).headers['access-control-allow-origin']).toBe(SHOP);
  expect(await statusOf('/search?q=a.test', { origin: 'https://other.example' })).toBe(403);
  await expect(openSocket(defer, it.address, { origin: 'https://other.example' })).rejects.toThrow('403');
  for (const origin of [SHOP, it.address]) await openSocket(defer, it.address, { origin });
  const pool = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' };
  expect([await statusOf('/', pool), await statusOf('/', { ...pool, 'sec-fetch-dest': 'iframe' })]).toEqual([200, 403]);
});

describe('after a reload', () => {
  test('a search token allows only search, and open sockets must come in again', async () => {
    const { closed } = await openSocket(defer, it.address);
    await it.reload({ search: { tokens: 'shop' } });
    expect(await closed).toBe(1012);
    await expect(openSocket(defer, it.address)).rejects.toThrow('401');
    await openSocket(defer, it.address, { headers: bearer('shop') });
    const statuses = [{}, bearer('shop'), bearer('billing')].map((headers) => statusOf('/search?q=a.test', headers));
    expect(await Promise.all(statuses)).toEqual([401, 200, 200]);
    expect((await send('/')).body).toMatch(/search\.tokens.*search\.public/);
    expect(await statusOf('/command/fast/hello', bearer('shop'), '{}')).toBe(401);
  });

  test('a client is held to its rate and its connections', async () => {
    await it.reload({ search: { public: true, maxNames: 3, perClient: { names: 5, perMs: 500_000, connections: 2 } } });
    const { search, next } = await openSocket(defer, it.address);
    const second = await openSocket(defer, it.address);
    expect(await send('/search?q=a.test')).toMatchObject({
      status: 429,
      body: expect.stringContaining('2 searches open'),
    });
    second.socket.close();
    await second.closed;
    await until(async () => (await statusOf('/search?q=a.test,b.test')) === 200);
    search(1, 'c.test,d.test');
    expect((await next('error', 1)).error).toMatchObject({ type: 'rate-limited', retryable: true });
    expect(await send('/search?q=c.test,d.test')).toMatchObject({
      status: 429,
      headers: { 'retry-after': expect.any(String) },
    });
    expect(checksAt(fast).flat()).not.toContain('c.test');
  });

  test('queries that yield no name use up a rate too, at every door', async () => {
    await it.reload({ search: { public: true, maxNames: 3, perClient: { names: 5, perMs: 500_000 } } });
    const { search, next } = await openSocket(defer, it.address);
    const long = 'x'.repeat(60_000);
    for (const id of [1, 2]) search(id, long);
    expect([(await next('error', 1)).error.type, (await next('error', 2)).error.type]).toEqual([
      'invalid-request',
      'rate-limited',
    ]);
    for (const path of ['/search?q=', '/?plain=1&q=']) expect(await statusOf(path + long.slice(-10_000))).toBe(429);
  });

  test('a client that pipelines its searches and leaves has all its places back', async () => {
    await it.reload({ search: { public: true, perClient: { connections: 2 } } });
    const { hostname, port } = new URL(it.address);
    const socket = connect(port, hostname);
    const get = (name) => `GET /search?q=${name}.example HTTP/1.1\r\nHost: ${hostname}\r\n\r\n`;
    socket.write(get('piped1') + get('piped2'));
    await until(() => sentOf('piped').length > 0);
    socket.destroy();
    await send('/search?q=unpiped.example');
    await openSocket(defer, it.address);
    expect(await statusOf('/search?q=a.test')).toBe(200);
  });

  test('why a lookup failed is for the log, and a key is for nobody', async () => {
    const { url } = await serve(defer, () => ({ status: 403 }));
    await it.reload({ search: { public: true, timeoutMs: 100, whoisxml: { url, key: 's3cret', timeoutMs: 5000 } } });
    const { body } = await send('/search?q=late.example,a.com');
    expect(
      jsonLines(body)
        .map(({ error }) => error.message)
        .sort(),
    ).toEqual(['The registry gave no answer', 'whoisxml failed: it answered HTTP 403']);
    const warning = await until(() =>
      it.service.log.find(({ msg, registry }) => msg === 'Search got no answer' && registry),
    );
    expect(warning).toMatchObject({ registry: 'slow', reason: expect.stringContaining('100 ms') });
    expect(JSON.stringify(it.service.log)).not.toContain('s3cret');
  });

  test('with no search key there are no such routes', async () => {
    await it.reload({ search: undefined });
    for (const path of ['/', '/search?q=a'])
      expect([await statusOf(path), await statusOf(path, bearer('billing'))]).toEqual([401, 404]);
    await expect(openSocket(defer, it.address, { headers: bearer('billing') })).rejects.toThrow('404');
  });

  test('an open socket does not keep the service from stopping', async () => {
    await it.reload({});
    const { closed } = await openSocket(defer, it.address);
    expect([await it.service.stop(), await closed]).toEqual([0, 1012]);
  });
});
