import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../../scripts/harness/until';
import { createSearch } from '../../src';
import { useDefer } from '../support/defer';
import { all, byDomain, delegated, dohServer, rdapServer, serve } from './support';

const defer = useDefer();
const NXDOMAIN = { rcode: 3 };
const NEVER = new Promise(() => undefined);

const brief = (results) =>
  Object.fromEntries(
    results.map(({ domain, availability, resolver, error }) => [
      domain,
      [availability, resolver, error?.type].join(' ').trim(),
    ]),
  );
const ask = async (setup, terms) => all((await createSearch(setup))(terms));

/** RFC 9224's file, for `com` and `uk`. */
async function openRdap(special, bootstrapAnswer = (file) => file) {
  const server = await rdapServer(defer, special);
  const body = {
    version: '1.0',
    publication: '2026-01-01T00:00:00Z',
    services: [[['com', 'uk'], [`${server.url}rdap/`]]],
  };
  const bootstrap = await serve(defer, () => bootstrapAnswer({ body }));
  return { server, bootstrap, rdap: { bootstrapUrl: bootstrap.url } };
}

test('DNS can show that a name is taken, and never that it is free', async () => {
  const zone = {
    'taken.com': delegated('TAKEN.com'),
    'alias.com': {
      answers: [{ type: 'CNAME', name: 'alias.com', data: 'other.com' }, ...delegated('other.com').answers],
    },
    'broken.com': { rcode: 2 },
  };
  const { url } = await dohServer(defer, (name) => zone[name] ?? NXDOMAIN);
  expect(brief(await ask({ doh: { url } }, [...Object.keys(zone), 'missing.com']))).toEqual({
    'taken.com': 'registered doh',
    'alias.com': 'unknown doh inconclusive',
    'broken.com': 'unknown doh service-unavailable',
    'missing.com': 'unknown doh inconclusive',
  });
});

test('RDAP is found by the bootstrap file or an override, and only its records are authoritative', async () => {
  const odd = {
    'page.com': { status: 404, headers: { 'content-type': 'text/html' } },
    'plain.com': { status: 404, body: '404 page not found' },
    'route.com': { status: 404, headers: { 'content-type': 'application/json' }, body: { message: 'No such route' } },
    'other.com': { body: { objectClassName: 'domain', ldhName: 'taken.com' } },
    'garbled.com': { body: '{' },
    'huge.com': { body: { objectClassName: 'domain', padding: 'x'.repeat(1 << 20) } },
    'down.com': { status: 500 },
    'loop.com': { status: 302, headers: { location: 'loop.com' } },
    'moved.com': { status: 301, headers: { location: 'gone.com' } },
  };
  const { server, bootstrap, rdap } = await openRdap((name) => odd[name]);
  const own = await rdapServer(defer);
  const terms = ['taken.com', 'frée.com', 'taken.co.uk', 'nobody.de', ...Object.keys(odd)];
  const results = await ask({ rdap: { ...rdap, servers: { 'co.uk': `${own.url}rdap` } } }, terms);
  expect(brief(results)).toEqual({
    ...Object.fromEntries(Object.keys(odd).map((name) => [name, 'unknown rdap bad-answer'])),
    ...{
      'taken.com': 'registered rdap',
      'taken.co.uk': 'registered rdap',
      'nobody.de': 'unsupported rdap unsupported',
    },
    ...{ 'xn--fre-cma.com': 'unregistered rdap', 'moved.com': 'unregistered rdap' },
    'down.com': 'unknown rdap service-unavailable',
  });
  const { 'taken.com': taken, 'xn--fre-cma.com': free } = byDomain(results);
  expect([taken.authoritative, free.authoritative]).toEqual([true, false]);
  expect([bootstrap.requests.length, own.requests.length]).toEqual([1, 1]);
  expect(server.requests.filter(({ url }) => url.pathname.endsWith('.uk'))).toEqual([]);
});

test("RDAP's 404 may be empty or plain JSON, but says nothing of a suffix that is itself a domain", async () => {
  const bodies = { 'empty.com': '', 'json.com': { errorCode: 404 } };
  const { rdap } = await openRdap((name) => (name in bodies ? { status: 404, body: bodies[name] } : undefined));
  expect(brief(await ask({ rdap, suffixes: ['uk.com', 'co.uk'] }, ['shop', ...Object.keys(bodies)]))).toEqual({
    ...{ 'empty.com': 'unregistered rdap', 'json.com': 'unregistered rdap' },
    ...{ 'shop.co.uk': 'unregistered rdap', 'shop.uk.com': 'unsupported rdap unsupported' },
  });
});

test('with no bootstrap file nothing is called free, and the file is not asked for again at once', async () => {
  const { bootstrap, rdap } = await openRdap(undefined, () => ({ status: 500 }));
  const search = await createSearch({ rdap });
  for (const name of ['a.com', 'b.com'])
    expect(brief(await all(search(name)))).toEqual({ [name]: 'unknown rdap service-unavailable' });
  expect(bootstrap.requests).toHaveLength(1);
});

test('a name with a broken A-label is not called free', async () => {
  const { rdap } = await openRdap();
  expect(brief(await ask({ rdap }, ['xn--a.com', 'xn--fa-hia.com']))).toEqual({
    'xn--a.com': 'invalid validator invalid-name',
    'xn--fa-hia.com': 'unregistered rdap',
  });
});

test('a server that answers 429 is left alone for as long as it says', async () => {
  const { server, rdap } = await openRdap((name) =>
    name === 'a.com' ? { status: 429, headers: { 'retry-after': '30' } } : undefined,
  );
  const search = await createSearch({ rdap });
  for (const name of ['a.com', 'b.com'])
    expect(brief(await all(search(name)))).toEqual({ [name]: 'unknown rdap rate-limited' });
  expect(server.requests).toHaveLength(1);
  const real = performance.now.bind(performance);
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => real() + 30_000);
  defer(() => clock.mockRestore());
  expect(brief(await all(search('b.com')))).toEqual({ 'b.com': 'unregistered rdap' });
});

describe('the order of resolvers', () => {
  async function open() {
    const doh = await dohServer(defer, (name) =>
      name === 'slow.com' ? NEVER : name === 'taken.com' ? delegated(name) : NXDOMAIN,
    );
    const { server, rdap } = await openRdap();
    return { doh, server, setup: { doh: { url: doh.url }, rdap, delayMs: 60_000 } };
  }

  test('the next starts only when the last has given up', async () => {
    const { server, setup } = await open();
    expect(brief(await ask(setup, ['taken.com', 'free.com']))).toEqual({
      'taken.com': 'registered doh',
      'free.com': 'unregistered rdap',
    });
    expect(server.requests).toHaveLength(1);
  });

  test.each([
    ['its delay', { delayMs: 50 }, {}],
    ['its time-out', { timeoutMs: 100 }, {}],
    ['nothing, in a burst', {}, { burst: true }],
  ])('or after %s, and the winner cancels the rest', async (_, own, general) => {
    const { doh, setup } = await open();
    const results = await ask({ ...setup, timeoutMs: 60_000, doh: { ...setup.doh, ...own }, ...general }, 'slow.com');
    expect(brief(results)).toEqual({ 'slow.com': 'unregistered rdap' });
    await until(() => doh.requests.every(({ isOver }) => isOver));
  });

  test('only and skip choose among them', async () => {
    const { doh, setup } = await open();
    for (const choice of [{ only: 'rdap' }, { skip: 'doh' }])
      expect(brief(await ask({ ...setup, ...choice }, 'taken.com'))).toEqual({ 'taken.com': 'registered rdap' });
    expect(doh.requests).toEqual([]);
  });
});

test('custom resolvers are checked, bounded and cancelled, and a slow suffix leaves room for others', async () => {
  const price = { amount: '5.00', currency: 'EUR' };
  class Reseller {
    name = 'reseller';
    signals = [];
    answers = { 'a.net': { availability: 'unregistered', price }, 'b.net': { availability: 'free' } };
    async resolve(domain, { signal }) {
      if (domain === 'c.net') throw new Error('no credit');
      return this.answers[domain] ?? (this.signals.push(signal), NEVER);
    }
  }
  const reseller = new Reseller();
  const search = await createSearch({ resolvers: [reseller], concurrency: 4 });
  const results = [];
  for await (const result of search('a.com b.com c.com d.com e.com a.net b.net c.net'))
    if (results.push(result) === 3) break;
  expect(byDomain(results)).toMatchObject({
    'a.net': { availability: 'unregistered', resolver: 'reseller', authoritative: false, price },
    'b.net': {
      availability: 'unknown',
      error: { message: expect.stringContaining('answer.availability must be one of') },
    },
    'c.net': { availability: 'unknown', error: { message: 'reseller failed: no credit' } },
  });
  await sleep(20);
  expect(reseller.signals.map(({ aborted }) => aborted)).toEqual([true, true]);
});

const domainr = (status) => (domain) => ({ status: [{ domain, zone: 'com', status }] });
const fastly = (status) => (domain) => ({ domain, zone: 'com', status, tags: 'generic' });
const freaks = (domainAvailability, status) => (domain) => ({ domain, domainAvailability, status });
const whoisxml = (domainAvailability) => (domainName) => ({ DomainInfo: { domainName, domainAvailability } });

test.each([
  ['fastly', '/?domain=free.com', ['undelegated inactive', 'active', 'unknown'].map(fastly)],
  [
    'domainr',
    '/?domain=free.com&mashape-key=s3cret',
    ['undelegated inactive', 'undelegated reserved', 'undelegated'].map(domainr),
  ],
  ['whoisfreaks', '/?domain=free.com&apiKey=s3cret', [freaks(true), freaks(false), freaks(true, false)]],
  [
    'whoisxml',
    '/?domainName=free.com&apiKey=s3cret&credits=DA&mode=DNS_AND_WHOIS&outputFormat=JSON',
    ['AVAILABLE', 'UNAVAILABLE', 'UNDETERMINED'].map(whoisxml),
  ],
])('%s is read strictly, and its key shows nowhere', async (service, path, answers) => {
  const names = ['free.com', 'taken.com', 'unsure.com', 'denied.com'];
  const { url, requests } = await serve(defer, ({ url: { href } }) => {
    const place = names.findIndex((name) => href.includes(name));
    return answers[place] ? { body: answers[place](names[place]) } : { status: 401, body: `bad key in ${href}` };
  });
  const results = byDomain(await ask({ [service]: { url, key: 's3cret' } }, names));
  expect(names.map((name) => results[name].availability)).toEqual(['unregistered', 'registered', 'unknown', 'unknown']);
  expect(results['denied.com'].error).toEqual({
    type: 'service-refused',
    message: `${service} failed: it answered HTTP 401`,
    retryable: false,
  });
  expect(requests.map(({ url: { pathname, search } }) => pathname + search)).toContain(path);
  expect(requests[0].headers['fastly-key']).toBe(service === 'fastly' ? 's3cret' : undefined);
  expect(JSON.stringify(results)).not.toContain('s3cret');
});

test.each([
  ['DA', '', ['DA', 'DA']],
  ['WHOIS', '', ['DA', 'WHOIS', 'WHOIS']],
  ['WHOIS', '?credits=DA', ['DA', 'DA']],
])('with %s credits at WhoisXML and the URL "%s", it asks to spend %j', async (owned, query, asked) => {
  const creditsOf = ({ url }) => url.searchParams.get('credits');
  const { url, requests } = await serve(defer, (request) =>
    creditsOf(request) === owned ? { body: whoisxml('AVAILABLE')() } : { status: 403, body: '' },
  );
  const search = await createSearch({ whoisxml: { url: url + query, key: 's3cret' } });
  const results = [...(await all(search(['a.com']))), ...(await all(search(['b.com'])))];
  expect(requests.map(creditsOf)).toEqual(asked);
  expect(results.map(({ availability }) => availability)).toEqual(Array(2).fill(query ? 'unknown' : 'unregistered'));
});
