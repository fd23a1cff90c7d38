import { useDefer } from '../support/defer';
import { openSandbox, startEngine } from '../support/engine';

const defer = useDefer();
const name = 'example.test';
const key = { idempotencyKey: 'order-1' };

async function setUp() {
  const sandbox = await openSandbox(defer, { latencyMs: 2 });
  const login = startEngine(defer, sandbox);
  await login.call('createDomain', { name });
  const renewals = () => sandbox.ledger.length - 1;
  return { sandbox, renewals, ...login };
}

describe('with a key', () => {
  test('duplicates in flight, later and after a restart all get the first answer', async () => {
    const { sandbox, call, stop, folder, renewals } = await setUp();
    const [first, ...others] = await Promise.all([1, 2, 3].map(() => call('renewDomain', { name }, key)));
    await stop();
    others.push(await startEngine(defer, sandbox, { folder }).call('renewDomain', { name }, key));
    expect(first).not.toHaveProperty('replayed');
    expect(others).toEqual(Array(3).fill({ ...first, replayed: true }));
    expect(renewals()).toBe(1);
  });

  test('another spelling is the same request, and other data is a conflict', async () => {
    const { call, renewals } = await setUp();
    await call('renewDomain', { name, period: 1 }, key);
    expect((await call('renewDomain', { domain: ' Example.TEST. ', interval: '1' }, key)).replayed).toBe(true);
    expect((await call('renewDomain', { name, period: 2 }, key)).error.type).toBe('key-conflict');
    expect(await call('deleteDomain', { name }, key)).toMatchObject({
      outcome: 'invalid',
      error: { type: 'key-conflict' },
    });
    expect(renewals()).toBe(1);
  });

  test('a replay repeats the auth code that eppq made up', async () => {
    const { call, sandbox } = await setUp();
    await call('createDomain', { name: 'new.test' }, key);
    expect((await call('createDomain', { name: 'new.test' }, key)).data.authInfo).toBe(
      sandbox.domain('new.test').authInfo,
    );
  });

  test('refused, invalid and unsent free it', async () => {
    const { call } = await setUp();
    const replies = [
      await call('renewDomain', { name: 'absent.test' }, key),
      await call('renewDomain', { name, period: 0 }, key),
      await call('renewDomain', { name }, { ...key, deadline: '2020-01-01T00:00Z' }),
      await call('renewDomain', { name }, key),
    ];
    expect(replies.map(({ outcome }) => outcome)).toEqual(['refused', 'invalid', 'unsent', 'done']);
  });

  test('a redelivery with no ids is not carried out after its refusal has freed the key', async () => {
    const { call, sandbox, renewals } = await setUp();
    sandbox.inject({ type: 'fail-before', command: 'renewDomain', code: 2104 });
    for (const isRedelivery of [false, true]) {
      const identity = { fingerprint: 'f', isDistinct: false, isRedelivery };
      expect((await call('renewDomain', { name }, key, { identity })).resultCode).toBe(2104);
    }
    expect(renewals()).toBe(0);
  });

  test('the journal is asked before the deadline and before allow', async () => {
    const { sandbox, call, stop, folder } = await setUp();
    await call('renewDomain', { name }, key);
    await stop();
    const strict = startEngine(defer, sandbox, { folder, allow: 'read' });
    const reply = await strict.call('renewDomain', { name }, { ...key, deadline: '2020-01-01T00:00Z' });
    expect(reply).toMatchObject({ outcome: 'done', replayed: true });
  });
});

describe('with no key', () => {
  const message = (fingerprint, isDistinct, isRedelivery) => ({ identity: { fingerprint, isDistinct, isRedelivery } });

  test('a redelivery with ids is recognised, and one that was never seen is carried out', async () => {
    const { call, renewals } = await setUp();
    await call('renewDomain', { name }, {}, message('m1', true, false));
    expect((await call('renewDomain', { name }, {}, message('m1', true, true))).replayed).toBe(true);
    expect((await call('renewDomain', { name }, {}, message('m2', true, true))).replayed).toBeUndefined();
    expect(renewals()).toBe(2);
  });

  test.each([true, false])(
    'two messages that look alike are two commands, and a redelivery is then unknown',
    async (hasIds) => {
      const { call, renewals } = await setUp();
      for (let n = 0; n < 2; n++) await call('renewDomain', { name }, {}, message('same', hasIds, false));
      expect((await call('renewDomain', { name }, {}, message('same', hasIds, true))).outcome).toBe('unknown');
      expect(renewals()).toBe(2);
    },
  );

  test('a redelivery does not carry out what was reported refused', async () => {
    const { call, sandbox, renewals } = await setUp();
    sandbox.inject({ type: 'fail-before', command: 'renewDomain', code: 2104 });
    await call('renewDomain', { name }, {}, message('m1', true, false));
    expect(await call('renewDomain', { name }, {}, message('m1', true, true))).toMatchObject({
      resultCode: 2104,
      replayed: true,
    });
    expect(renewals()).toBe(0);
  });
});

test("a settled write keeps a caller's auth code only as a hash, which still tells a repeat from a conflict", async () => {
  const { call, journal } = startEngine(defer, await openSandbox(defer));
  const create = (data) => call('createDomain', data, { idempotencyKey: 'with-code' });
  await create({ name: 'coded.test', authInfo: 'Secret-123' });
  await call('updateNameservers', { name: 'coded.test', ns: [] }, { includeRaw: true });
  expect(JSON.stringify(await journal.find({}))).not.toContain('Secret-123');
  expect(await create({ pw: 'Secret-123', domain: 'Coded.TEST' })).toMatchObject({ outcome: 'done', replayed: true });
  expect((await create({ name: 'coded.test', authInfo: 'Secret-124' })).error.type).toBe('key-conflict');
});

test('an auth code that eppq made up stays only in the reply that a repeat gets', async () => {
  const { call, journal } = startEngine(defer, await openSandbox(defer));
  const create = () => call('createDomain', { name: 'made-up.test' }, { idempotencyKey: 'made-up' });
  const { authInfo } = (await create()).data;
  const [{ result, ...rest }] = await journal.find({});
  expect(JSON.stringify(rest)).not.toContain(authInfo);
  expect((await create()).data.authInfo).toBe(authInfo);
});
