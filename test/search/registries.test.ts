import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { sandboxLogin } from '../../scripts/harness/deployment';
import { projectRoot } from '../../scripts/harness/paths';
import { connectDirect, createSearch } from '../../src';
import { useDefer } from '../support/defer';
import { openSandbox, until } from '../support/engine';
import { all, byDomain, checksAt } from './support';

const defer = useDefer();
const names = (count, stem = 'name') => Array.from({ length: count }, (_, n) => `${stem}${n}.test`);

/** A sandbox and a direct session for each login. `keys` are told to the session and to search alike. */
async function open(logins, setup = {}) {
  const [sandboxes, sessions, registries, requests] = [{}, {}, {}, []];
  for (const [name, { tlds = ['test'], keys = {}, session = {} }] of Object.entries(logins)) {
    sandboxes[name] = await openSandbox(defer, { tlds });
    sessions[name] = await connectDirect({
      ...sandboxLogin(sandboxes[name], 'a', { ...keys, ...session }),
      registry: name,
    });
    defer(() => sandboxes[name].close().then(() => sessions[name].close()));
    registries[name] = { tlds, ...keys };
  }
  const request = (given, options) => (
    requests.push({ ...given, ...options }),
    sessions[options.registry].request(given, options)
  );
  return {
    ...sandboxes,
    sessions,
    requests,
    search: await createSearch({ client: { request }, registries, ...setup }),
  };
}

test('the login with the longest suffix answers, with a price where it has a fee extension', async () => {
  const it = await open({ a: {}, b: { tlds: ['co.test'], session: { extensions: [] } } });
  await it.sessions.a.createDomain({ name: 'taken.test' });
  const results = byDomain(
    await all(it.search(['Faß', 'taken.test', 'premium1.test', 'a.b.test', 'co.test', 'x.zz', '-', 'x.com'])),
  );
  const free = { availability: 'unregistered', resolver: 'registry', authoritative: true };
  const price = { amount: '12.00', currency: 'USD', period: { value: 1, unit: 'y' }, premium: false };
  const declined = (availability) =>
    expect.objectContaining({ availability, resolver: 'validator', authoritative: false });
  expect(results).toEqual({
    'xn--fa-hia.test': { domain: 'xn--fa-hia.test', ...free, price },
    'xn--fa-hia.co.test': { domain: 'xn--fa-hia.co.test', ...free },
    'premium1.test': { domain: 'premium1.test', ...free, price: { ...price, amount: '120.00', premium: true } },
    'taken.test': { domain: 'taken.test', ...free, availability: 'registered', reason: 'In use' },
    ...{ 'a.b.test': declined('invalid'), 'co.test': declined('invalid'), '-': declined('invalid') },
    ...{ 'x.zz': declined('unsupported'), 'x.com': declined('unsupported') },
  });
  expect([checksAt(it.a).length, checksAt(it.b)]).toEqual([1, [['xn--fa-hia.co.test']]]);
  expect(new Set(it.requests.map(({ command, lane }) => `${command} ${lane}`))).toEqual(new Set(['checkDomain bulk']));
});

test('beside a production login, a test login answers for no suffix', async () => {
  const it = await open({ ote: { tlds: ['test', 'com'], keys: { environment: 'ote' } }, live: {} });
  expect(await all(it.search(['name', 'taken.com']))).toMatchObject([
    { domain: 'taken.com', availability: 'unsupported' },
    { domain: 'name.test' },
  ]);
  expect([checksAt(it.ote), checksAt(it.live)]).toEqual([[], [['name.test']]]);
});

test('it can be told to pass a backlog of bulk work', async () => {
  const it = await open({ a: {} }, { lane: 'normal' });
  await all(it.search('name'));
  expect(it.requests).toMatchObject([{ lane: 'normal' }]);
});

test('a dead registry delays only its own names, which end together and go to no third party', async () => {
  const resolve = jest.fn();
  const setup = { timeoutMs: 1500, resolvers: [{ name: 'mine', resolve }] };
  const it = await open(
    { dead: {}, live: { tlds: ['example'] }, shut: { tlds: ['at'], keys: { allow: 'hello' } } },
    setup,
  );
  it.dead.inject({ type: 'stall-before', command: 'checkDomain', times: Infinity });
  const results = await all(it.search([...names(12), 'late.example', 'barred.at']));
  expect(results.map(({ availability }) => availability)).toEqual([
    'unsupported',
    'unregistered',
    ...Array(12).fill('unknown'),
  ]);
  expect(results[2]).toMatchObject({ authoritative: false, error: { type: 'registry-unavailable', retryable: true } });
  expect([checksAt(it.dead).length, checksAt(it.shut), resolve.mock.calls]).toEqual([1, [], []]);
});

test('a name that the registry refuses affects neither the answers nor the prices of its check', async () => {
  const it = await open({ a: { keys: { maxCheckNames: 8 } } });
  it.a.inject({ type: 'fail-before', name: 'name2.test', code: 2005, times: Infinity });
  it.a.inject({ type: 'fail-before', name: 'name7.test', code: 2306, times: Infinity });
  const { 'name2.test': bad, 'name7.test': barred, ...others } = byDomain(await all(it.search(names(8))));
  expect([bad.availability, barred.availability, barred.error.type]).toEqual([
    'invalid',
    'unknown',
    'parameter-value-policy-error',
  ]);
  expect(Object.values(others).map(({ price }) => price.amount)).toEqual(Array(6).fill('12.00'));
});

test('a refused check is not tried again for the names that were given up meanwhile', async () => {
  const it = await open({ a: { keys: { maxCheckNames: 8 } } });
  it.a.inject({ type: 'fail-before', name: 'name2.test', code: 2005, times: Infinity });
  const controller = new AbortController();
  it.a.once('command', () => controller.abort(new Error('typed on')));
  const [aborted, other] = [all(it.search(names(8), { signal: controller.signal })), all(it.search('name7'))];
  await expect(aborted).rejects.toThrow('typed on');
  expect(await other).toMatchObject([{ availability: 'unregistered' }]);
  expect(await all(it.search('name0'))).toMatchObject([{ availability: 'unregistered' }]);
  expect(checksAt(it.a)).toEqual([names(8), ['name7.test'], ['name0.test']]);
});

test('a registry that refuses every price is soon asked for none', async () => {
  const it = await open({ a: {} }, { currency: 'CHF' });
  const results = await all(it.search(names(20)));
  expect(results.filter(({ availability, price }) => availability === 'unregistered' && !price)).toHaveLength(20);
  expect(checksAt(it.a).slice(-3).flat()).toEqual(names(20).slice(5));
});

test('searches share lookups and a cache, which a caller cannot alter and which keeps no failure', async () => {
  const it = await open({ a: {} });
  it.a.inject({ type: 'fail-before', name: 'flaky.test' });
  expect(await all(it.search('flaky'))).toMatchObject([{ availability: 'unknown' }]);
  const [[first]] = await Promise.all([all(it.search('flaky')), all(it.search('FLAKY.test'))]);
  first.price.amount = '99';
  expect(await all(it.search('flaky'))).toMatchObject([{ price: { amount: '12.00' } }]);
  expect(checksAt(it.a)).toEqual([['flaky.test'], ['flaky.test']]);
});

test('an abort drops the names that are not sent, but not those that another search wants', async () => {
  const it = await open({ a: { keys: { maxCheckNames: 2 } } });
  it.a.configure({ latencyMs: 100 });
  const controller = new AbortController();
  it.a.once('command', () => controller.abort(new Error('enough')));
  const [aborted, other] = [all(it.search(names(10), { signal: controller.signal })), all(it.search('name9'))];
  await expect(aborted).rejects.toThrow('enough');
  expect(await other).toMatchObject([{ availability: 'unregistered' }]);
  expect(checksAt(it.a)).toEqual([['name0.test', 'name1.test'], ['name9.test']]);
});

test('search leaves most of the rate limit, and half of the sessions, to purchases', async () => {
  const keys = { sessions: 2, maxCheckNames: 1, rateLimit: { commands: 12, perMs: 60_000 } };
  const it = await open({ a: { keys } });
  await until(() => it.a.sessions() === 2);
  it.a.inject({ type: 'stall-before', name: 'name0.test', ms: 500 });
  const searched = all(it.search(names(10)));
  await until(() => checksAt(it.a).length === 1);
  expect((await it.sessions.a.createDomain({ name: 'bought.test' })).outcome).toBe('done');
  expect(checksAt(it.a)).toHaveLength(1);
  const errors = (await searched).map(({ error }) => error?.type);
  expect(errors).toEqual([...Array(3).fill(undefined), ...Array(7).fill('rate-limited')]);
});

test('a check that has timed out keeps its place, so that search does not take the other session too', async () => {
  const it = await open({ a: { keys: { sessions: 2 } } }, { timeoutMs: 300 });
  await until(() => it.a.sessions() === 2);
  it.a.inject({ type: 'stall-before', name: 'stuck.test', ms: 900 });
  const statusOf = async (name) => (await all(it.search(name)))[0].availability;
  expect([await statusOf('stuck'), await statusOf('next'), checksAt(it.a)]).toEqual([
    'unknown',
    'unknown',
    [['stuck.test']],
  ]);
  await until(async () => (await statusOf('next')) === 'unregistered');
});

test('names wait for a share that returns in time, and a short search does not wait for a long one', async () => {
  const registries = {
    a: { tlds: ['test', 'example'], subProducts: {}, maxCheckNames: 2, rateLimit: { commands: 4, perMs: 30 } },
  };
  const it = await open({ a: { tlds: ['test', 'example'] } }, { registries });
  await Promise.all([all(it.search(names(6))), all(it.search('short.example'))]);
  expect(checksAt(it.a)).toEqual([names(2), ['short.example'], names(4).slice(2), names(6).slice(4)]);
});

test('bad input is named', async () => {
  const search = await createSearch({});
  await expect(createSearch({ registries: { a: { tlds: 'test' } } })).rejects.toThrow('client is required');
  await expect(createSearch({ brust: true })).rejects.toThrow(/brust .*"burst"/);
  await expect(createSearch({ only: 'rdpa' })).rejects.toThrow('only must name resolvers');
  await expect(createSearch({ resolvers: [{ name: 'doh', resolve() {} }] })).rejects.toThrow('names of their own');
  expect(() => search('word')).toThrow('suffixes is required');
  expect(() => search('word', { suffixes: ['a b_'] })).toThrow(/options.suffixes.* must be a suffix/);
  expect(() => search([7])).toThrow(new TypeError('terms[0] must be text'));
});

test.each(['src/index.js', 'src/cli/program.js'])('loading %s loads nothing of search', (file) => {
  const script = `require(${JSON.stringify(join(projectRoot, 'dist', file))}); console.log(Object.keys(require.cache).join('\\n'))`;
  const loaded = execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  expect(loaded).toContain(file);
  expect(loaded).not.toMatch(/dist\/src\/search\/|node_modules\/(tldts|ws|dns-packet|zod)\//);
});

test('nothing that a worker imports, however late, leads to search', () => {
  const reached = new Set([join(projectRoot, 'dist/workers/registry.js')]);
  for (const file of reached) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/require\(["'](\.[^"']+)["']\)/g))
      reached.add(require.resolve(join(dirname(file), path)));
  }
  expect(reached).toContain(join(projectRoot, 'dist/src/execution/executor.js'));
  expect([...reached].filter((file) => /\bsearch\b/.test(relative(projectRoot, file)))).toEqual([]);
});

test('a name with an emoji goes only to a login that sells such, and affects no other name', async () => {
  const it = await open({ a: {}, b: { tlds: ['co.test'], keys: { emoji: true } } });
  const results = byDomain(await all(it.search(['i❤.test', 'plain.test', 'i❤.co.test', 'xn----eha.test'])));
  expect(results).toMatchObject({
    'xn--i-7iq.test': { availability: 'invalid', resolver: 'validator' },
    'xn----eha.test': { availability: 'invalid', resolver: 'validator' },
    'plain.test': { availability: 'unregistered' },
  });
  expect(checksAt(it.b)).toEqual([['xn--i-7iq.co.test']]);
});
