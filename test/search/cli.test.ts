import { LiveTable } from '../../src/cli/search/live-table';
import { jsonLines, setUpCli } from '../cli/harness';
import { useDefer } from '../support/defer';
import { checksAt, delegated, dohServer } from './support';

const defer = useDefer();

test('a pipe gets JSON Lines, and the exit code tells the worst result', async () => {
  const it = await setUpCli(defer);
  const free = await it.any('search', 'latest', '--suggest', '--no-prices');
  const answer = { availability: 'unregistered', resolver: 'registry', authoritative: true };
  expect([free.code, jsonLines(free.stdout)]).toEqual([
    0,
    [
      { domain: 'la.test', ...answer },
      { domain: 'latest.test', ...answer },
    ],
  ]);
  const bad = await it.b('search', 'fine.test', 'bad\u009b31m');
  expect([bad.code, bad.stdout]).toEqual([2, expect.stringContaining('"bad\\u009b31m"')]);
  expect(it.sandbox.commands.findLast(({ command }) => command === 'checkDomain').registrar).toBe('reg-b');
  it.sandbox.inject({ type: 'refuse-connection' });
  expect(await it.any('search', 'away')).toMatchObject({ code: 3, stdout: expect.stringContaining('Cannot log in') });

  for (const [words, expectedMessage] of [
    [['x', '--only', 'rdap'], 'has no search.rdap'],
    [['x', '--skip', 'whois'], '--skip[0] must be one of'],
    [['x', '-s', 'a_b'], '--suffixes[0] must be a suffix'],
    [['x', '--concurrency', '0'], '--concurrency must be a whole number'],
    [['x', '-r', 'ote-c'], 'There is no login "ote-c"'],
    [[' '], 'nothing to search for'],
  ])
    expect(await it.any('search', ...words)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(expectedMessage),
    });
});

test("a login's names go to a third party only with --skip registry or --only", async () => {
  const doh = await dohServer(defer, delegated);
  const it = await setUpCli(defer);
  const registries = { ...it.registries, 'ote-b': { ...it.registries['ote-b'], tlds: 'com' } };
  it.configure({ registries, search: { doh: { url: doh.url } } });
  const resolvers = async (...words) =>
    jsonLines((await it.any('search', ...words)).stdout).map(({ resolver }) => resolver);
  expect([await resolvers('a.com', '-r', 'ote-a'), doh.requests]).toEqual([['validator'], []]);
  expect(await resolvers('a.test', '--skip', 'registry')).toEqual(['doh']);
  expect(await resolvers('a.test', '--only', 'doh')).toEqual(['doh']);
  it.configure({ registries: {}, search: { doh: { url: doh.url } } });
  expect([await resolvers('a', '-s', 'net,org'), checksAt(it.sandbox)]).toEqual([['doh', 'doh'], []]);
});

test("a caller needs none of the gateway's tokens, and a third party's key only to search", async () => {
  const unset = { env: 'UNSET' };
  const it = await setUpCli(defer);
  const configure = (search) => it.configure({ http: { tokens: unset }, search: { tokens: unset, ...search } });
  configure({ doh: { url: (await dohServer(defer, delegated)).url } });
  expect(await it.any('search', 'a.com')).toMatchObject({ code: 0, stderr: '' });
  configure({ whoisxml: { key: unset, url: 'http://127.0.0.1/' } });
  expect(await it.any('journal')).toMatchObject({ code: 0, stderr: expect.not.stringContaining('UNSET') });
  expect(await it.any('search', 'a.com')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('search.whoisxml.key needs the environment variable UNSET'),
  });
});

test('a terminal gets a row for each answer, above what is still awaited', () => {
  let screen = '';
  const terminal = { write: (text) => (screen += text), columns: 80, hasColors: () => false };
  const shown = () => screen.split('\n').map((line) => line.split('\r\x1b[K').at(-1));
  const table = new LiveTable(['xn--fa-hia.test', 'b.test'], terminal);
  const common = { resolver: 'registry', authoritative: true };
  table.add({ ...common, domain: 'b.test', availability: 'registered', reason: 'In \x1b[2Juse' });
  expect(shown().at(-1)).toBe('Waiting for xn--fa-hia.test');
  table.add({
    ...common,
    domain: 'xn--fa-hia.test',
    availability: 'unregistered',
    price: { amount: '9', currency: 'EUR', premium: true },
  });
  expect(shown()).toEqual([
    'NAME             AVAILABILITY  PRICE         FROM      NOTE',
    'b.test           registered                  registry  In \\u001b[2Juse',
    'xn--fa-hia.test  unregistered  9 EUR         registry  faß.test; premium',
    '',
  ]);
});
