import { entries, EVERYTHING, open, useSandboxes, withBoth } from './client';
import { auth, contact, DAY_MS, domain, status, tags } from './frames';

const start = useSandboxes();
const NAME = 'example.test';

async function startWithDomain(options) {
  const scene = await withBoth(start(options), EVERYTHING);
  await scene.a.must(domain.create(NAME), contact.create('holder1'));
  return scene;
}

test('objectClockOffsetMs moves the dates on objects, but not the greeting', async () => {
  const { sandbox, a, b } = await startWithDomain({ objectClockOffsetMs: -2 * DAY_MS, clockOffsetMs: -DAY_MS });
  const dates = [
    (await open(sandbox)).greeting.text('svDate'),
    (await a.send(domain.info(NAME))).text('crDate'),
    (await b.send(domain.transfer('request', NAME, auth()))).text('reDate'),
  ];
  expect(dates.map((date) => Math.round((Date.now() - Date.parse(date)) / DAY_MS))).toEqual([1, 3, 3]);
});

test('hideAuthInfo hides auth codes from the sponsor, and they still work', async () => {
  const { a, b } = await startWithDomain({ hideAuthInfo: true });
  for (const info of [domain.info(NAME), contact.info('holder1')]) {
    const answer = await a.send(info);
    expect([answer.code, answer.texts('pw')]).toEqual([1000, []]);
  }
  expect(await b.code(domain.transfer('request', NAME, auth()))).toBe(1001);
});

test('datesToTheDay truncates the dates of objects, and the registry keeps the exact ones', async () => {
  const { sandbox, a } = await startWithDomain({ datesToTheDay: true });
  sandbox.setExpiry(NAME, '2030-01-31T23:00:00Z');
  expect((await a.send(domain.renew(NAME, '2030-01-31'))).text('exDate')).toBe('2031-01-31T00:00:00.000Z');
  expect((await a.send(domain.info(NAME))).text('upDate')).toMatch(/T00:00:00.000Z$/);
  expect(sandbox.domain(NAME).exDate).toBe('2031-01-31T23:00:00.000Z');
});

test('infoNeedsAuthInfo asks all but the sponsor for the auth code, the gaining registrar too', async () => {
  const { a, b } = await startWithDomain({ infoNeedsAuthInfo: true });
  await b.must(domain.transfer('request', NAME, auth()));
  for (const read of [
    (code) => domain.info(NAME, code),
    (code) => contact.info('holder1', code),
    (code) => domain.transfer('query', NAME, code),
  ]) {
    const codes = [
      await a.code(read('')),
      await b.code(read('')),
      await b.code(read(auth('wrong'))),
      await b.code(read(auth())),
    ];
    expect(codes).toEqual([1000, 2201, 2202, 1000]);
  }
});

test('assignContactIds makes a new contact of each create, under an id of its own', async () => {
  const { sandbox, a } = await startWithDomain({ assignContactIds: true });
  const id = (await a.send(contact.create('holder1'))).text('id');
  expect([await a.code(contact.info(id)), await a.code(contact.info('holder1'))]).toEqual([1000, 2303]);
  expect(sandbox.history.slice(1).map(({ name }) => name === id)).toEqual([false, true]);
});

test('an auto-renewal adds a year at the cost of the sponsor, which a delete in its grace period refunds', async () => {
  const { sandbox, a } = await startWithDomain({ prices: { renew: '9.00' } });
  await a.must(domain.update(NAME, tags('add', status('clientRenewProhibited'))));
  sandbox.configure({ graceMs: DAY_MS });
  sandbox.setExpiry(NAME, '2028-02-29');
  sandbox.autoRenew(NAME);
  const info = await a.send(domain.info(NAME));
  expect([info.text('exDate'), info.text('upID'), info.rgpStatuses]).toEqual([
    '2029-02-28T00:00:00.000Z',
    'reg-a',
    ['autoRenewPeriod'],
  ]);
  await a.must(domain.delete(NAME));
  expect(entries(sandbox)).toEqual(['create 12.00', 'autoRenew 9.00', 'refund -9.00']);
});

test('autoRenew and setExpiry say what is wrong with their arguments', async () => {
  const { sandbox, b } = await startWithDomain({});
  expect(() => sandbox.autoRenew('absent.test')).toThrow('"absent.test" is not registered');
  for (const date of ['soon', new Date(NaN)]) expect(() => sandbox.setExpiry(NAME, date)).toThrow('invalid date');
  await b.must(domain.transfer('request', NAME, auth()));
  expect(() => sandbox.autoRenew(NAME)).toThrow('has the status pendingTransfer');
});
