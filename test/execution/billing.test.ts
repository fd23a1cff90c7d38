import { Poller } from '../../src/polling/poller';
import { useDefer } from '../support/defer';
import { openSandbox, sinkInto, startEngine, until } from '../support/engine';

const defer = useDefer();
const usd = (amount) => ({ amount, currency: 'USD' });
const name = 'premium1.test';
const charges = (sandbox) => sandbox.ledger.map(({ operation, amount }) => `${operation} ${amount}`);

async function open(options = {}, login = {}) {
  const sandbox = await openSandbox(defer, options);
  return { sandbox, a: startEngine(defer, sandbox, login) };
}

test('a premium name is bought, renewed and transferred only within maxPrice', async () => {
  const { sandbox, a } = await open();
  const b = startEngine(defer, sandbox, { as: 'b' });
  const order = { name, period: 2, authInfo: 'Code-123' };
  expect((await a.call('createDomain', order)).resultCode).toBe(2003);
  expect((await a.call('createDomain', { ...order, maxPrice: usd('239.99') })).error.type).toBe('price-exceeded');
  expect((await a.call('createDomain', { ...order, maxPrice: { amount: '999', currency: 'EUR' } })).error.type).toBe(
    'price-exceeded',
  );
  expect((await a.call('createDomain', { name: 'a.other', maxPrice: usd('999') })).error.type).toBe('price-unknown');
  expect(charges(sandbox)).toEqual([]);
  expect((await a.call('createDomain', { ...order, maxPrice: usd('240') })).extension.fee).toMatchObject(usd('240.00'));
  expect((await a.call('renewDomain', { name, maxPrice: usd('120') })).outcome).toBe('done');
  expect(
    (await b.call('transferDomain', { name, op: 'request', authInfo: 'Code-123', maxPrice: usd('120') })).outcome,
  ).toBe('pending');
  expect(charges(sandbox)).toEqual(['create 240.00', 'renew 120.00']);
});

test.each(['hang-up-before', 'hang-up-after'])(
  'after a %s, a guarded create and a restore are each charged once',
  async (type) => {
    const { sandbox, a } = await open({ redemptionMs: 3_600_000 });
    sandbox.inject({ type, command: 'createDomain' });
    expect((await a.call('createDomain', { name, maxPrice: usd('120') })).outcome).toBe('done');
    expect((await a.call('deleteDomain', { name })).outcome).toBe('pending');
    sandbox.inject({ type, command: 'updateDomain' });
    expect(await a.call('restoreDomain', { name, maxPrice: usd('40') })).toMatchObject({
      outcome: 'done',
      data: { rgpStatus: ['pendingRestore'] },
    });
    const time = new Date().toISOString();
    const report = {
      preData: 'a',
      postData: 'b',
      delTime: time,
      resTime: time,
      resReason: 'c',
      statements: ['d', 'e'],
    };
    sandbox.inject({ type, command: 'updateDomain' });
    expect(await a.call('restoreDomain', { name, report })).toMatchObject({ outcome: 'done', data: { rgpStatus: [] } });
    expect(sandbox.sent('updateDomain')).toHaveLength(type === 'hang-up-before' ? 4 : 2);
    expect(charges(sandbox)).toEqual(['create 120.00', 'restore 40.00']);
  },
);

test('funds run low, and a pending create ends in an event', async () => {
  const { a } = await open({ balances: { 'reg-a': '20.00' }, lowBalance: '10.00', pendingCreateMs: 10 });
  const events = [];
  void new Poller({ name: 'ote-a', intervalMs: 20 }, a.pool, sinkInto(events), a.engine.log).run(a.signal);
  expect((await a.call('createDomain', { name: 'pending1.test' })).outcome).toBe('pending');
  expect((await a.call('balance')).data.availableCredit).toBe('8.00');
  expect((await a.call('createDomain', { name: 'b.test' })).error.type).toBe('billing-failure');
  await until(() => events[1]);
  expect(events.map(({ type }) => type)).toEqual(['balance.low', 'action.completed']);
});

test('a long new password works after a reconnection', async () => {
  const newPassword = 'a password of well over sixteen characters';
  const { sandbox, a } = await open({}, { newPassword });
  await a.untilState('up');
  sandbox.dropConnections();
  expect((await a.call('checkDomain', { name })).outcome).toBe('done');
  expect([sandbox.registrars['reg-a'], a.lines.join().includes(newPassword)]).toEqual([newPassword, false]);
});
