import fc from 'fast-check';
import { readService } from '../../src/config/service';
import { clientKeyOf, ClientLimiter } from '../../src/http/search/client-limiter';
import { Cache } from '../../src/search/cache';
import { FairQueue } from '../../src/search/fair-queue';
import { RateLimitShare } from '../../src/search/registry/rate-limit-share';
import { Suffixes } from '../../src/search/suffixes';
import { planSearch } from '../../src/search/terms';
import { parseBootstrapFile } from '../../src/search/third-party/rdap-bootstrap';

const defaults = ['test', 'co.test', 'at'];
const plan = (terms, rest = {}, maxNames = 50) =>
  planSearch({ terms: [terms].flat(), ...rest }, { known: new Suffixes(defaults), defaults, maxNames }).names;

describe('what people type', () => {
  test.each([
    [' My Shop ', ['myshop.test', 'myshop.co.test', 'myshop.at']],
    ['123.', ['123.test', '123.co.test', '123.at']],
    ['Example.TEST.', ['example.test']],
    ['faß。test', ['xn--fa-hia.test']],
    ['https://shop.Example.co.uk:8443/a,b?c=d;e', ['example.co.uk']],
    ['www.example.co.test', ['example.co.test']],
    ['a.b.test', ['a.b.test']],
    ['a.test b.test,\r\nA.test', ['a.test', 'b.test']],
    ['no_good', ['no_good']],
    ['a/b', ['a/b']],
    [' , ', []],
  ])('%j', (typed, names) => expect(plan(typed)).toEqual(names));

  test('suggestions put the whole name and the hacks first', () => {
    expect(plan('neat', { suggest: true, suffixes: ['test'] })).toEqual(['ne.at', 'neat.test']);
    expect(plan('latest.at', { suggest: true })).toEqual(['latest.at', 'la.test', 'latest.test', 'latest.co.test']);
    expect(plan('cotest', { suggest: true, suffixes: [] })).toEqual([]);
  });

  test('the limit counts names', () => {
    expect(plan(['a', 'b'], {}, 6)).toHaveLength(6);
    expect(() => plan(['a', 'b', 'c.at'], {}, 6)).toThrow('more than 6 names');
    expect(plan('a,'.repeat(100), {}, 6)).toHaveLength(3);
    expect(() => plan([...'abcdefg'], { suffixes: [], suggest: true }, 6)).toThrow('more than 6 names');
  });

  test('any text gives distinct names, and a name that is typed again stays the same', () => {
    const text = fc.string({ unit: fc.constantFrom(...'aBß9-. /:。_,\u202e', 'www.', '.test', 'http://', 'xn--') });
    fc.assert(
      fc.property(text, (typed) => {
        const names = plan(typed, { suggest: true }, 1000);
        expect(new Set(names).size).toBe(names.length);
        for (const name of names.filter((one) => /^(?!www)[a-z\d]+\.test$/.test(one)))
          expect(plan(name)).toEqual([name]);
      }),
    );
  });
});

test('a fair queue serves clients in turn, each in its own order, and never what was deleted', () => {
  fc.assert(
    fc.property(fc.array(fc.record({ client: fc.nat(3), isDeleted: fc.boolean() })), (given) => {
      const items = given.map((item, place) => ({ ...item, place }));
      const queue = new FairQueue();
      for (const item of items) queue.add(item, item.client);
      for (const item of items.filter(({ isDeleted }) => isDeleted)) queue.delete(item);
      const kept = items.filter(({ isDeleted }) => !isDeleted);
      const taken = kept.map(() => queue.take());
      const of = (list, client) => list.filter((item) => item.client === client);
      for (const client of [0, 1, 2, 3]) expect(of(taken, client)).toEqual(of(kept, client));
      const rounds = taken.map((item) => of(kept, item.client).indexOf(item));
      expect([rounds, queue.take(), queue.size]).toEqual([rounds.toSorted((a, b) => a - b), undefined, 0]);
    }),
  );
});

test('a share never lets more than its part into a window', () => {
  const cases = [fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 90 }), fc.array(fc.nat(60))];
  fc.assert(
    fc.property(...cases, (commands, percent, gaps) => {
      const share = new RateLimitShare({ commands, perMs: 100 }, percent);
      let now = 0;
      const sent = gaps.map((gap) => {
        now += gap;
        now += Math.ceil(share.waitMs(now));
        expect(share.waitMs(now)).toBe(0);
        share.reserve();
        share.release(true, now);
        return now;
      });
      const part = (commands * percent) / 100;
      const windowMs = part < 1 ? 100 / part - 0.001 : 100;
      for (const at of sent)
        expect(sent.filter((one) => one >= at && one < at + windowMs).length).toBeLessThanOrEqual(Math.max(1, part));
    }),
  );
});

test('the cache forgets by age and by number', () => {
  const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
  const cache = new Cache(100, 2);
  for (const key of 'abc') cache.set(key, key);
  expect([...'abc'].map((key) => cache.get(key))).toEqual([undefined, 'b', 'c']);
  clock.mockReturnValue(100);
  expect(cache.get('c')).toBeUndefined();
  clock.mockRestore();
});

test('a client gets its rate back in time, and has bounded connections', () => {
  const clients = new ClientLimiter({ perClient: { names: 10, perMs: 60_000, connections: 1 }, maxConnections: 2 });
  clients.charge('a', 10, 0);
  expect(() => clients.charge('a', 2, 6000)).toThrow(expect.objectContaining({ status: 429, retryAfterMs: 6000 }));
  clients.charge('a', 2, 12_000);
  clients.charge('b', 10, 0);
  const [leave] = [clients.openConnection('a'), clients.openConnection('b')];
  expect(() => clients.openConnection('a')).toThrow('1 searches open');
  expect(() => clients.openConnection('c')).toThrow('Too many');
  leave();
  clients.openConnection('c');
  expect(['::ffff:192.0.2.1', '2001:DB8::1', '2001:db8:0:0:ffff::2', '2001:db8:0:1::1'].map(clientKeyOf)).toEqual([
    ...['192.0.2.1', '2001:db8:0:0::/64', '2001:db8:0:0::/64', '2001:db8:0:1::/64'],
  ]);
});

test('whatever a bootstrap file lists, only web addresses are taken, and https first', () => {
  const services = [
    [
      ['COM', 'net'],
      ['http://a.example/', 'https://b.example/'],
    ],
    [['org'], ['ftp://c.example/']],
  ];
  expect([...parseBootstrapFile({ services })]).toEqual([
    ['com', 'https://b.example/'],
    ['net', 'https://b.example/'],
  ]);
  const junk = fc.array(fc.array(fc.oneof(fc.jsonValue(), fc.array(fc.oneof(fc.string(), fc.webUrl())))), {
    maxLength: 3,
  });
  fc.assert(
    fc.property(junk, (given) =>
      [...parseBootstrapFile({ services: given }).values()].every((url) => /^https?:/.test(url)),
    ),
    { numRuns: 50 },
  );
});

test.each([
  [{ public: true }, [], 'search.public needs http.tokens'],
  [{ tokens: 'shop' }, [], 'search.tokens needs http.tokens'],
  [{ tokens: 'same' }, ['same'], 'search.tokens must differ'],
  [{ doh: { url: 'http://dns.example/' } }, [], 'search.doh.url must be an https URL'],
  [{ whoisxml: true }, [], 'search.whoisxml must be an object'],
  [{ whoisxml: {} }, [], 'search.whoisxml.key is required'],
  [{ domainr: { key: { env: 'ABSENT' } } }, [], 'search.domainr.key needs the environment variable ABSENT'],
  [{ origins: 'https://shop.example/cart' }, [], 'search.origins must be an origin'],
  [{ skip: 'rdpa' }, [], 'search.skip must be one of'],
  [{ perClient: { names: 10 } }, [], 'search.perClient.names must be at least search.maxNames'],
])('the configuration %j is refused', (search, tokens, fault) => {
  const { faults } = readService({ search, http: { tokens } }, {}, { directory: '.', env: {} });
  expect(faults.map(({ field, message }) => `${field} ${message}`)).toEqual([expect.stringContaining(fault)]);
});
