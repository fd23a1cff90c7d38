import { entries, EVERYTHING, until, useSandboxes, withBoth } from './client';
import { auth, contact, DAY_MS, domain, host, POLL, status, tags } from './frames';

const start = useSandboxes();
const startWithClients = (options = {}) => withBoth(start({ pendingCreateMs: null, ...options }), EVERYTHING);
const NAME = 'pending-one.test';

test('a pending create reserves its name and refuses changes, until a notice approves it', async () => {
  const { sandbox, a, b } = await startWithClients({ graceMs: DAY_MS });
  const created = await a.send(domain.create(NAME), 'the-create');
  expect([created.code, created.text('name'), created.text('fee')]).toEqual([1001, NAME, '12.00']);
  sandbox.configure({ clockOffsetMs: 100 * DAY_MS });
  expect(await a.send(domain.info(NAME))).toMatchObject({ statuses: ['pendingCreate', 'inactive'], rgpStatuses: [] });

  for (const [client, command, code] of [
    [b, domain.create(NAME), 2302],
    [b, domain.transfer('request', NAME, auth()), 2304],
    [a, domain.renew(NAME, created.text('exDate')), 2304],
    [a, domain.update(NAME, tags('add', status('clientHold'))), 2304],
    [a, domain.delete(NAME), 2304],
    [a, host.create(`ns1.${NAME}`, '192.0.2.1'), 2304],
    [a, POLL, 1300],
  ]) {
    expect([command, await client.code(command)]).toEqual([command, code]);
  }

  sandbox.decide(NAME.toUpperCase(), true);
  const { all, texts } = await a.send(POLL);
  expect(all('name')).toMatchObject([{ text: NAME, attributes: { paResult: '1' } }]);
  expect([texts('clTRID')[0], texts('svTRID')[0]]).toEqual(['the-create', created.text('svTRID')]);
  expect(sandbox.domain(NAME)).toMatchObject({ status: ['inactive'], rgpStatus: ['addPeriod'] });
  expect([entries(sandbox), sandbox.history[0].resultCode]).toEqual([['create 12.00'], 1001]);
  expect(() => sandbox.decide(NAME, false)).toThrow('has no pending create');
});

test('a denied create is refunded, and frees its name and its contacts', async () => {
  const { sandbox, a } = await startWithClients({ balances: { 'reg-a': '12' } });
  await a.must(contact.create('holder1'), domain.create(NAME, tags('registrant', 'holder1')));
  expect(sandbox.balance('reg-a')).toBe('0.00');
  expect(() => sandbox.decide(NAME, 'no')).toThrow('invalid approved');
  sandbox.decide(NAME, false);

  expect((await a.send(POLL)).all('name')).toMatchObject([{ attributes: { paResult: '0' } }]);
  expect([sandbox.balance('reg-a'), entries(sandbox)]).toEqual(['12.00', ['create 12.00', 'refund -12.00']]);
  expect([await a.code(contact.delete('holder1')), await a.code(domain.create(NAME))]).toEqual([1000, 1001]);
});

test.each([true, false])(
  'with approvePendingCreates %s, an undecided create ends when its time runs out',
  async (approved) => {
    const { sandbox, a } = await startWithClients({ pendingCreateMs: 20, approvePendingCreates: approved });
    await a.must(domain.create(NAME));
    await until(() => sandbox.notices('reg-a').length > 0);
    expect(sandbox.notices('reg-a')).toEqual([{ id: expect.any(String), name: NAME, approved, acknowledged: false }]);
    expect(sandbox.domain(NAME)?.status).toEqual(approved ? ['inactive'] : undefined);
  },
);

test('a decision is final, even when the time runs out afterwards', async () => {
  const { sandbox, a } = await startWithClients({ pendingCreateMs: DAY_MS, approvePendingCreates: false });
  await a.must(domain.create(NAME));
  sandbox.decide(NAME, true);
  sandbox.configure({ clockOffsetMs: 2 * DAY_MS });
  expect([sandbox.domain(NAME).status, sandbox.notices('reg-a').length]).toEqual([['inactive'], 1]);
});

test('pendingNames says which creates are pending', async () => {
  const { sandbox, a } = await startWithClients({ pendingNames: ['Slow*', 'one.test'] });
  const codes = [];
  for (const name of [NAME, 'slow.test', 'one.test', 'ones.test']) codes.push(await a.code(domain.create(name)));
  sandbox.configure({ pendingNames: ['*'] });
  expect([...codes, await a.code(domain.create('any.test'))]).toEqual([1000, 1001, 1001, 1000, 1001]);
  expect(() => sandbox.configure({ pendingNames: ['slow'] })).toThrow('pendingNames.0: expected a name');
});
