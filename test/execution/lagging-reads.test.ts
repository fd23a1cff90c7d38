import { useDefer } from '../support/defer';
import { HOLDER, openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer(afterAll);
const name = 'example.test';
const key = { idempotencyKey: 'order-1' };
const LAG_MS = 600;

/** A registry that holds one domain, and whose reads lag from now on. The login has no recent write. */
async function setUp(options = {}, settings = {}) {
  const sandbox = await openSandbox(defer, { enforceCurExpDate: false, ...options, readLagMs: 0 });
  const earlier = startEngine(defer, sandbox);
  await earlier.call('createDomain', { name, authInfo: 'Code-123' });
  await earlier.stop();
  sandbox.configure({ readLagMs: options.readLagMs ?? LAG_MS });
  const charges = (operation) => sandbox.ledger.filter((charge) => charge.operation === operation).length;
  return { sandbox, charges, ...startEngine(defer, sandbox, { readLagMs: LAG_MS, ...settings }) };
}

test.concurrent.each([
  ['curExpDate is not enforced', {}, {}, { type: 'hang-up-after' }],
  ['curExpDate is enforced', { enforceCurExpDate: true }, {}, { type: 'hang-up-after' }],
  ['resend is off', {}, { resend: false }, { type: 'hang-up-after' }],
  ['the answer is 2400', {}, {}, { type: 'fail-after', code: 2400 }],
  ['the answer is 2502', {}, {}, { type: 'fail-after', code: 2502 }],
])('an applied renew is done, and sent once, where %s', async (_, options, settings, fault) => {
  const { sandbox, call, charges } = await setUp(options, settings);
  sandbox.inject({ ...fault, command: 'renewDomain' });
  expect(await call('renewDomain', { name }, key)).toMatchObject({ outcome: 'done', recovered: true });
  expect([charges('renew'), sandbox.sent('renewDomain').length]).toEqual([1, 1]);
});

test.concurrent.each([{}, { hideAuthInfo: true, objectClockOffsetMs: -180_000 }])(
  'an applied create whose early resend is refused is done, with its auth code (%j)',
  async (options) => {
    const { sandbox, call } = await setUp({ ...options, readLagMs: 2000 }, { readLagMs: 2000 });
    sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
    const reply = await call('createDomain', { name: 'new.test' });
    expect(reply).toMatchObject({ outcome: 'done', data: { authInfo: sandbox.domain('new.test').authInfo } });
  },
);

test.concurrent('a create is sent again without waiting for the lag', async () => {
  const { sandbox, call } = await setUp({}, { readLagMs: 600_000 });
  sandbox.inject({ type: 'hang-up-before', command: 'createDomain' });
  expect(await call('createDomain', { name: 'new.test' })).toMatchObject({ outcome: 'done', resultCode: 1000 });
});

test.concurrent('a renew is not taken for the one just before it', async () => {
  const { sandbox, call, charges } = await setUp();
  await call('renewDomain', { name });
  sandbox.inject({ type: 'hang-up-before', command: 'renewDomain' });
  const reply = await call('renewDomain', { name });
  expect([reply.outcome, reply.data.exDate, charges('renew')]).toEqual(['done', sandbox.domain(name).exDate, 2]);
});

test.concurrent('a delete is not taken for done from a read that predates the create', async () => {
  const { sandbox, call } = await setUp();
  await call('createDomain', { name: 'new.test' });
  sandbox.inject({ type: 'hang-up-before', command: 'deleteDomain' });
  expect(await call('deleteDomain', { name: 'new.test' })).toMatchObject({ outcome: 'done', resultCode: 1000 });
});

test.concurrent('writes that go well never wait for reads, however far behind those are', async () => {
  const { sandbox, call } = await setUp({ readLagMs: 600_000, enforceCurExpDate: true }, { readLagMs: 600_000 });
  const outcomes = [];
  for (const command of ['createDomain', 'renewDomain', 'renewDomain', 'deleteDomain'])
    outcomes.push((await call(command, { name: 'new.test' })).outcome);
  expect([outcomes, sandbox.sent('infoDomain').length]).toEqual([['done', 'done', 'done', 'done'], 3]);
});

test.concurrent.each([
  [0, 600_000],
  [LAG_MS, LAG_MS],
])('composed writes in a row each take effect (reads %d ms behind, readLagMs %d)', async (lag, readLagMs) => {
  const { sandbox, call } = await setUp({ readLagMs: lag, hostObjects: false }, { readLagMs });
  const steps = [
    ['createDomain', { name: 'new.test', ns: 'ns1.example.net' }],
    ['updateNameservers', { name: 'new.test', ns: 'ns2.example.net' }],
    ['updateNameservers', { name: 'new.test', ns: 'ns1.example.net' }],
    ['updateAutoRenew', { name: 'new.test', autoRenew: false }],
    ['updateAutoRenew', { name: 'new.test', autoRenew: true }],
    ['createContact', { id: 'holder1', ...HOLDER }],
    ['updateContact', { id: 'holder1', chg: { city: 'Galway' } }],
    ['updateContact', { id: 'holder1', chg: { pc: 'H91' } }],
  ];
  for (const [command, data] of steps)
    expect([command, (await call(command, data)).outcome]).toEqual([command, 'done']);
  expect([sandbox.sent('updateDomain').length, sandbox.sent('updateContact')[1].xml]).toEqual([
    4,
    expect.stringContaining('Galway'),
  ]);
});

test.concurrent('a resend refused as a repeat is no refusal, even where reads lag more than readLagMs', async () => {
  const { sandbox, call, charges } = await setUp({ enforceCurExpDate: true, readLagMs: 600_000 }, { readLagMs: 0 });
  sandbox.inject({ type: 'hang-up-after', command: 'renewDomain' });
  expect((await call('renewDomain', { name }, key)).error.message).toContain('refused the resend with 2306');
  expect((await call('renewDomain', { name }, key)).outcome).toBe('unknown');
  sandbox.configure({ readLagMs: 0 });
  await until(async () => (await call('renewDomain', { name }, key)).outcome === 'done');
  expect(charges('renew')).toBe(1);
});

test.concurrent('a second renew from one curExpDate is refused, although the registry would take it', async () => {
  const { sandbox, call, charges } = await setUp();
  const curExpDate = sandbox.domain(name).exDate;
  const replies = await Promise.all([1, 2].map(() => call('renewDomain', { name, curExpDate })));
  expect(replies).toMatchObject([{ outcome: 'done' }, { outcome: 'refused', error: { type: 'expiry-mismatch' } }]);
  expect(charges('renew')).toBe(1);
});

test.concurrent('a contact is known under the id that the registry gave it', async () => {
  const { sandbox, call } = await setUp({ assignContactIds: true });
  const { id } = (await call('createContact', { id: 'holder1', ...HOLDER })).data;
  sandbox.inject({ type: 'hang-up-after', command: 'deleteContact' });
  expect(await call('deleteContact', { id })).toMatchObject({ outcome: 'done', recovered: true });
});

test.concurrent('a name that is registered anew is renewed at once, although dates show only the day', async () => {
  const { call } = await setUp({ readLagMs: 0, datesToTheDay: true }, { readLagMs: 600_000 });
  for (const command of ['deleteDomain', 'createDomain', 'renewDomain'])
    expect((await call(command, { name })).outcome).toBe('done');
});
