import { useDefer } from '../support/defer';
import { HOLDER, openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();
const name = 'example.test';
const key = { idempotencyKey: 'order-1' };
const HOUR_MS = 3_600_000;

async function setUp(options = {}, settings = {}) {
  const sandbox = await openSandbox(defer, { enforceCurExpDate: false, ...options });
  const login = startEngine(defer, sandbox, settings);
  await login.call('createDomain', { name, authInfo: 'Code-123' });
  return { sandbox, ...login };
}

/** An engine on the same journal, after its one unknown entry has been made older. */
async function restartLater(sandbox, { journal, stop, folder }, ms) {
  const [{ id, attempts }] = await journal.find({ statuses: ['unknown'] });
  await journal.change(id, { attempts: attempts.map((attempt) => ({ ...attempt, time: attempt.time - ms })) });
  await stop();
  return startEngine(defer, sandbox, { folder });
}

test("a create that shows the caller's auth code is done, although the registry's clock is slow", async () => {
  const { sandbox, call } = await setUp({ objectClockOffsetMs: -180_000 });
  sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
  expect(await call('createDomain', { name: 'new.test', authInfo: 'Code-456' })).toMatchObject({ outcome: 'done' });
});

test('a write that keeps failing with 2400 is refused, once it is shown not to have happened', async () => {
  const { sandbox, call } = await setUp();
  sandbox.inject({ type: 'fail-before', command: 'renewDomain', times: Infinity });
  expect(await call('renewDomain', { name })).toMatchObject({ outcome: 'refused', error: { retryable: true } });
  expect(sandbox.sent('infoDomain')).toHaveLength(1 + sandbox.sent('renewDomain').length);
});

test.each([{ type: 'throttle' }, { type: 'fail-before', code: 2400 }])(
  'no write is sent after its look-up met %j',
  async (fault) => {
    const { sandbox, call } = await setUp();
    sandbox.inject({ ...fault, command: 'infoDomain', times: Infinity });
    const reply = await call('renewDomain', { name, curExpDate: sandbox.domain(name).exDate });
    expect(reply).toMatchObject({ outcome: 'unsent', error: { retryable: true } });
    expect(sandbox.sent('renewDomain')).toEqual([]);
  },
);

test('a renew that a throttle refuses is refused for now, and does not block its domain', async () => {
  const { sandbox, call } = await setUp();
  sandbox.once('command', () => setImmediate(() => sandbox.inject({ type: 'throttle', times: Infinity })));
  expect(await call('renewDomain', { name }, key)).toMatchObject({ resultCode: 2502, error: { retryable: true } });
  sandbox.clearFaults();
  expect((await call('renewDomain', { name }, key)).outcome).toBe('done');
});

test('a 2502 is not trusted if the expiry has moved, even if an auto-renewal could explain it', async () => {
  const { sandbox, call } = await setUp();
  sandbox.setExpiry(name, new Date(Date.now() + 10 * HOUR_MS).toISOString());
  sandbox.inject({ type: 'fail-after', command: 'renewDomain', code: 2502 });
  expect([(await call('renewDomain', { name })).outcome, sandbox.sent('renewDomain').length]).toEqual(['unknown', 1]);
});

test('a raw write that a throttle refuses is sent again', async () => {
  const { sandbox, call } = await setUp();
  const { xml } = (await call('deleteDomain', { name }, { dryRun: true })).data;
  sandbox.inject({ type: 'throttle', command: 'deleteDomain' });
  expect((await call('sendCommand', { xml })).outcome).toBe('done');
});

test('a lost contact is not sent again at a registry that was seen to choose its own ids', async () => {
  const { sandbox, call } = await setUp({ assignContactIds: true });
  sandbox.inject({ type: 'hang-up-before', command: 'createContact' });
  const first = await call('createContact', { id: 'holder1', ...HOLDER });
  expect(first).toMatchObject({ outcome: 'done', warnings: [{ field: 'data.id' }] });
  sandbox.inject({ type: 'hang-up-after', command: 'createContact' });
  expect((await call('createContact', { id: 'holder2', ...HOLDER })).outcome).toBe('unknown');
  expect(sandbox.sent('createContact')).toHaveLength(3);
});

test('a lost transfer request is settled where info needs the auth code', async () => {
  const { sandbox } = await setUp({ infoNeedsAuthInfo: true, datesToTheDay: true });
  const { call } = startEngine(defer, sandbox, { as: 'b' });
  sandbox.inject({ type: 'hang-up-after', command: 'transferDomain', op: 'request' });
  const reply = await call('transferDomain', { name, op: 'request', authInfo: 'Code-123' });
  expect(reply).toMatchObject({ outcome: 'pending', recovered: true });
});

test("a lost create outside the registry's zones is refused", async () => {
  const { sandbox, call } = await setUp();
  sandbox.inject({ type: 'hang-up-before', command: 'createDomain' });
  sandbox.inject({ type: 'fail-before', name: 'a.example', code: 2005, times: Infinity });
  expect(await call('createDomain', { name: 'a.example' })).toMatchObject({ outcome: 'refused', resultCode: 2005 });
});

describe('an unknown write', () => {
  /** The registry hides the domain from its own sponsor until its faults are cleared. */
  async function unknownRenew(type) {
    const { sandbox, ...login } = await setUp();
    sandbox.inject({ type, command: 'renewDomain' });
    const hide = () => sandbox.inject({ type: 'fail-before', command: 'infoDomain', code: 2201, times: Infinity });
    sandbox.once('command', () => setImmediate(hide));
    expect((await login.call('renewDomain', { name }, key)).outcome).toBe('unknown');
    sandbox.clearFaults();
    return { sandbox, ...login };
  }

  test.each([
    ['hang-up-after', 'done'],
    ['hang-up-before', 'unsent'],
  ])('is verified again when its key is repeated, and never sent again (%s)', async (type, outcome) => {
    const { sandbox, call, events } = await unknownRenew(type);
    expect((await call('renewDomain', { name }, key)).outcome).toBe(outcome);
    expect((await until(() => events[0])).data).toMatchObject({ outcome, ...key });
    expect(sandbox.sent('renewDomain')).toHaveLength(1);
  });

  test('is not called unsent because its object has since gone to another registrar', async () => {
    const { sandbox, call } = await setUp({ hideAuthInfo: true, objectClockOffsetMs: -180_000 });
    const create = () => call('createDomain', { name: 'new.test' }, key);
    sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
    expect((await create()).outcome).toBe('unknown');
    sandbox.inject({ type: 'fail-before', command: 'infoDomain', code: 2201, times: Infinity });
    expect((await create()).outcome).toBe('unknown');
  });

  test('is verified again automatically for a day, across restarts', async () => {
    const { sandbox, ...login } = await unknownRenew('hang-up-after');
    const { events } = await restartLater(sandbox, login, 23 * HOUR_MS);
    expect((await until(() => events[0])).data.outcome).toBe('done');
  });

  test('is verified after that day only when its key is repeated', async () => {
    const { sandbox, ...login } = await unknownRenew('hang-up-after');
    const { call } = await restartLater(sandbox, login, 25 * HOUR_MS);
    const lookUps = sandbox.sent('infoDomain').length;
    expect((await call('deleteDomain', { name })).error.type).toBe('object-unsettled');
    expect(sandbox.sent('infoDomain')).toHaveLength(lookUps);
    expect((await call('renewDomain', { name }, key)).outcome).toBe('done');
  });

  test.each([
    ['renewDomain', name, 2306, 'refused'],
    ['createDomain', 'new.test', 2302, 'unknown'],
  ])(
    '%s %s whose resend got %d is %s if reads still show nothing much later',
    async (command, target, code, outcome) => {
      const { sandbox, ...login } = await setUp();
      sandbox.inject({ type: 'hang-up-before', command });
      sandbox.inject({ type: 'fail-before', command, code });
      expect((await login.call(command, { name: target }, key)).outcome).toBe('unknown');
      const { call, journal } = await restartLater(sandbox, login, HOUR_MS);
      if (outcome === 'refused') await until(async () => (await journal.find({ key: 'order-1' }))[0].result);
      const [{ result }] = await journal.find({ key: 'order-1' });
      expect((result ?? (await call(command, { name: target }, key))).outcome).toBe(outcome);
    },
  );
});
