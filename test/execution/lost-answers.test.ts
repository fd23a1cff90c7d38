import { useDefer } from '../support/defer';
import { HOLDER, openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();
const name = 'example.test';
const key = { idempotencyKey: 'order-1' };

async function setUp(settings = {}, options = {}) {
  const sandbox = await openSandbox(defer, { enforceCurExpDate: false, ...options });
  const login = startEngine(defer, sandbox, settings);
  await login.call('createDomain', { name, authInfo: 'Code-123' });
  return { sandbox, ...login };
}

/** The next such command is applied or not, its answer is lost, and the registry then stays away. */
function vanishOn(sandbox, command, type = 'hang-up-after') {
  sandbox.inject({ type, command });
  sandbox.inject({ type: 'refuse-connection' });
}

test('a resend is unchanged but for its clTRID', async () => {
  const { sandbox, call } = await setUp();
  sandbox.inject({ type: 'hang-up-before', command: 'createDomain' });
  await call('createDomain', { name: 'new.test' }, { transactionId: 'mine-1' });
  const [, first, second] = sandbox.sent('createDomain');
  expect([first.clTRID, second.clTRID === 'mine-1']).toEqual(['mine-1', false]);
  expect(second.xml.replace(second.clTRID, 'mine-1')).toBe(first.xml);
});

test.each([
  ['hang-up-before', 200],
  ['stall-before', 800 + 800 + 200],
])('after %s, the resend waits at least %d ms', async (type, ms) => {
  const { sandbox, call } = await setUp({ settleDelayMs: 200, commandTimeoutMs: 800 });
  const began = performance.now();
  sandbox.inject({ type, command: 'renewDomain' });
  await call('renewDomain', { name });
  expect(sandbox.sent('renewDomain')[1].at - began).toBeGreaterThan(ms - 5);
});

test.each([{}, { authInfo: 'Code-123' }])('a name that we held already is no success (%j)', async (data) => {
  const { sandbox, call } = await setUp();
  sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
  expect(await call('createDomain', { name, ...data })).toMatchObject({ outcome: 'refused', resultCode: 2302 });
});

test('a name that another registrar took meanwhile is refused', async () => {
  const { sandbox, call } = await setUp({ settleDelayMs: 1500 });
  const rival = startEngine(defer, sandbox, { as: 'b' });
  await rival.untilState('up');
  sandbox.inject({ type: 'hang-up-before', command: 'createDomain' });
  const reply = call('createDomain', { name: 'hot.test' });
  await until(() => sandbox.sent('createDomain')[1]);
  await rival.call('createDomain', { name: 'hot.test' });
  expect(await reply).toMatchObject({ outcome: 'refused', resultCode: 2302 });
});

test.each([-3_600_000, 3_600_000])(
  "a registry's clock that is off by %d ms does not mislead",
  async (clockOffsetMs) => {
    const { sandbox, call } = await setUp({}, { clockOffsetMs });
    sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
    expect(await call('createDomain', { name: 'new.test', authInfo: 'Code-456' })).toMatchObject({
      outcome: 'done',
      recovered: true,
    });
  },
);

test('a resend that is refused because the first attempt came through after all is a success', async () => {
  const { sandbox, call } = await setUp();
  sandbox.inject({ type: 'hang-up-before', command: 'createDomain' });
  sandbox.inject({ type: 'fail-after', command: 'createDomain', code: 2302 });
  const reply = await call('createDomain', { name: 'new.test' });
  expect(reply).toMatchObject({
    outcome: 'done',
    recovered: true,
    data: { authInfo: sandbox.domain('new.test').authInfo },
  });
});

test('with resend off, a write that did not happen is unsent and frees its key', async () => {
  const { sandbox, call } = await setUp({ resend: false });
  sandbox.inject({ type: 'hang-up-before', command: 'renewDomain' });
  expect(await call('renewDomain', { name }, key)).toMatchObject({ outcome: 'unsent', error: { retryable: true } });
  expect(sandbox.sent('renewDomain')).toHaveLength(1);
  expect((await call('renewDomain', { name }, key)).outcome).toBe('done');
});

test('no resend leaves after the deadline', async () => {
  const { sandbox, call } = await setUp({ settleDelayMs: 1600 });
  sandbox.inject({ type: 'hang-up-before', command: 'renewDomain' });
  const reply = await call('renewDomain', { name }, { deadline: new Date(Date.now() + 1500).toISOString() });
  expect([reply.error.type, sandbox.sent('renewDomain').length]).toEqual(['deadline-passed', 1]);
});

test('a write that the registry drops every time is given up after five attempts', async () => {
  const { sandbox, call } = await setUp();
  sandbox.inject({ type: 'hang-up-before', command: 'renewDomain', times: Infinity });
  expect((await call('renewDomain', { name })).outcome).toBe('unsent');
  expect(sandbox.sent('renewDomain')).toHaveLength(5);
});

test('a second write to the object waits until the first is settled', async () => {
  const { sandbox, call } = await setUp({ sessions: 2, settleDelayMs: 200 });
  sandbox.inject({ type: 'hang-up-before', command: 'renewDomain' });
  const replies = await Promise.all([
    call('renewDomain', { name, period: 1 }),
    call('renewDomain', { name, period: 2 }),
  ]);
  expect(replies.map(({ outcome }) => outcome)).toEqual(['done', 'done']);
  expect(sandbox.ledger.map(({ months }) => months)).toEqual([12, 12, 24]);
});

test.each(['hang-up-after', 'hang-up-before'])(
  'after %s at a registry that stays away: unknown, then an event, across a restart',
  async (type) => {
    const { sandbox, call, stop, folder, journal } = await setUp({ unknownAfterMs: 150 });
    vanishOn(sandbox, 'renewDomain', type);
    const reply = await call('renewDomain', { name }, key, { correlationId: 'c1' });
    expect(reply).toMatchObject({ outcome: 'unknown', error: { type: 'outcome-unknown', retryable: false } });
    expect((await call('renewDomain', { name }, key)).outcome).toBe('unknown');
    const [{ id }] = await journal.find({ key: 'order-1' });
    expect((await call('deleteDomain', { name })).error).toMatchObject({
      type: 'object-unsettled',
      message: expect.stringContaining(id),
    });
    await stop();

    sandbox.clearFaults();
    const next = startEngine(defer, sandbox, { folder, commandTimeoutMs: 1000 });
    const event = await until(() => next.events[0]);
    expect(event).toMatchObject({ type: 'command.finished', data: { outcome: 'done', correlationId: 'c1', ...key } });
    expect(await next.call('renewDomain', { name }, key)).toMatchObject({ outcome: 'done', replayed: true });
    expect([sandbox.ledger.length, next.events.length]).toEqual([2, 1]);
  },
);

test('a raw write whose answer is lost stays unknown, and blocks its object until an operator closes it', async () => {
  const { sandbox, call, journal, events } = await setUp();
  const { xml } = (await call('deleteDomain', { name }, { dryRun: true })).data;
  sandbox.inject({ type: 'hang-up-before', command: 'deleteDomain' });
  expect((await call('sendCommand', { xml }, key)).outcome).toBe('unknown');
  expect((await call('renewDomain', { name })).error.type).toBe('object-unsettled');
  expect((await call('infoDomain', { name })).outcome).toBe('done');

  const [{ id }] = await journal.find({ key: 'order-1' });
  await journal.change(id, { result: { outcome: 'unsent' } });
  expect((await until(() => events[0])).data.outcome).toBe('unsent');
  expect((await call('renewDomain', { name })).outcome).toBe('done');
  expect(sandbox.sent('deleteDomain')).toHaveLength(1);
});

test('an entry that was sent with another account is not judged by this one', async () => {
  const { sandbox, call, stop, folder } = await setUp({ unknownAfterMs: 100 });
  vanishOn(sandbox, 'renewDomain', 'hang-up-before');
  await call('renewDomain', { name }, key);
  await stop();
  sandbox.clearFaults();
  const other = startEngine(defer, sandbox, { folder, login: 'reg-b', password: 'pass-reg-b' });
  await until(async () => (await other.journal.find({ key: 'order-1' }))[0].doubt.reason.includes('another account'));
  expect((await other.call('renewDomain', { name }, key)).error.type).toBe('key-conflict');
  expect(sandbox.sent('renewDomain')).toHaveLength(1);
});

test.each([
  ['updateContact', { id: 'holder1', chg: { name: HOLDER.name.toUpperCase() } }],
  ['updateDomain', { name, rem: { status: 'clientHold' }, add: { status: { clientHold: 'Another reason' } } }],
])('a lost %s that an info can hardly show is sent again, not taken for done', async (command, data) => {
  const { sandbox, call } = await setUp();
  await call('createContact', { id: 'holder1', ...HOLDER });
  await call('updateDomain', { name, add: { status: 'clientHold' } });
  sandbox.inject({ type: 'hang-up-before', command });
  const reply = await call(command, data);
  expect([reply.resultCode, sandbox.history.at(-1).clTRID]).toEqual([1000, reply.transactionId]);
});
