import { entries, EVERYTHING, logIn, useSandboxes, withBoth } from './client';
import { auth, BALANCE, domain, period, POLL, uri } from './frames';

const start = useSandboxes();
const startWithClients = (options = {}) => withBoth(start(options), EVERYTHING);
const NAME = 'example.test';
const REQUEST = domain.transfer('request', NAME, auth());

const balanceFigures = async (client) =>
  ['creditLimit', 'balance', 'availableCredit', 'fixed'].map((await client.send(BALANCE)).text);

test('funds can be spent to the last cent, and then a write is refused and changes nothing', async () => {
  const { sandbox, a } = await startWithClients({ balances: { 'reg-a': '24.00' } });
  expect((await a.send(domain.create(NAME))).text('balance')).toBe('12.00');
  const before = sandbox.domain(NAME);
  const refused = await a.send(domain.renew(NAME, before.exDate, period(2)));
  expect([refused.code, refused.text('reason')]).toEqual([2104, 'the fee is 24.00 USD, and the balance is 12.00 USD']);
  expect([sandbox.domain(NAME), sandbox.balance('reg-a')]).toEqual([before, '12.00']);

  expect((await a.send(domain.renew(NAME, before.exDate))).text('balance')).toBe('0.00');
  expect([await a.code(domain.create('other.test')), sandbox.domain('other.test')]).toEqual([2104, undefined]);
  expect([entries(sandbox), sandbox.history.length]).toEqual([['create 12.00', 'renew 12.00'], 2]);

  sandbox.setBalance('reg-a', null);
  expect([await a.code(domain.create('other.test')), sandbox.balance('reg-a')]).toEqual([1000, null]);
});

test('a transfer reserves its fee at the request, so it completes whatever is spent meanwhile', async () => {
  const { sandbox, a, b } = await startWithClients({ balances: { 'reg-b': '11.99' } });
  await a.must(domain.create(NAME));
  expect([await b.code(REQUEST), sandbox.domain(NAME).trStatus, sandbox.notices('reg-a')]).toEqual([
    2104,
    undefined,
    [],
  ]);

  sandbox.setBalance('reg-b', '20.00');
  expect(['period', 'fee', 'balance'].map((await b.send(REQUEST)).text)).toEqual(['1', '12.00', '8.00']);
  expect([await b.code(domain.create('other.test')), entries(sandbox)]).toEqual([2104, ['create 12.00']]);
  await a.must(domain.transfer('approve', NAME));
  expect([sandbox.balance('reg-b'), entries(sandbox)]).toEqual(['8.00', ['create 12.00', 'transfer 12.00']]);
});

test('a transfer that is rejected or cancelled releases its fee, and never reaches the ledger', async () => {
  const { sandbox, a, b } = await startWithClients({ balances: { 'reg-b': '12.00' } });
  await a.must(domain.create(NAME));
  await b.must(REQUEST);
  expect((await a.send(domain.transfer('reject', NAME))).all('extension')).toEqual([]);
  await b.must(REQUEST);

  expect(['credit', 'balance'].map((await b.send(domain.transfer('cancel', NAME))).text)).toEqual(['-12.00', '12.00']);
  expect([(await b.send(domain.transfer('query', NAME))).all('fee'), entries(sandbox)]).toEqual([[], ['create 12.00']]);
});

test('the balance command shows the limit, what was spent and what is left', async () => {
  const { sandbox, a, b } = await startWithClients({ balances: { 'reg-a': '100' }, lowBalance: '25.5' });
  await a.must(domain.create(NAME));
  await b.must(domain.create('other.test', period(2)));

  expect(await balanceFigures(a)).toEqual(['100.00', '12.00', '88.00', '25.50']);
  expect(await balanceFigures(b)).toEqual(['1000000000.00', '24.00', '999999976.00', '25.50']);
  expect(await (await logIn(sandbox)).code(BALANCE)).toBe(2307);
});

test('a notice comes once each time that the funds fall to the threshold', async () => {
  const { sandbox, a } = await startWithClients({ balances: { 'reg-a': '48.00' }, lowBalance: '24.00' });
  const warnings = () => sandbox.notices('reg-a').map(({ balance }) => balance);
  await a.must(domain.create('a.test'));
  expect(warnings()).toEqual([]);
  await a.must(domain.create('b.test'), domain.create('c.test'));

  const { text, all } = await a.send(POLL);
  const shown = ['registrarName', 'creditLimit', 'creditThreshold', 'availableCredit'].map(text);
  expect([shown, all('resData').length]).toEqual([['reg-a', '48.00', '24.00', '24.00'], 1]);

  sandbox.setBalance('reg-a', '30.00');
  await a.must(domain.create('d.test'));
  sandbox.setBalance('reg-a', '50.00');
  sandbox.configure({ lowBalance: '60.00' });
  expect([warnings(), sandbox.notices('reg-b')]).toEqual([['24.00', '18.00', '50.00'], []]);
});

test('a session that did not announce low-balance notices gets them in extValue', async () => {
  const a = await logIn(await start({ balances: { 'reg-a': '1' }, lowBalance: '5' }));
  const { code, all, text } = await a.send(POLL);
  expect([code, all('resData'), all('value')[0].children[0].name]).toEqual([1301, [], 'pollData']);
  expect(text('reason')).toBe(`${uri('lowBalance')} not in login services`);
});
