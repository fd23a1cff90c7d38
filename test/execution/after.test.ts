import { useDefer } from '../support/defer';
import { openSandbox, startEngine } from '../support/engine';

const defer = useDefer();
const name = 'example.test';
const hold = { name, add: { status: 'clientHold' } };
const FAILED = { outcome: 'unsent', error: { type: 'prerequisite-failed', retryable: false } };

async function setUp(settings = {}) {
  const sandbox = await openSandbox(defer);
  return { sandbox, ...startEngine(defer, sandbox, { sessions: 2, ...settings }) };
}

test("an update after a refused create leaves the other customer's domain alone", async () => {
  const { sandbox, call } = await setUp();
  await call('createDomain', { name });
  const replies = await Promise.all([
    call('createDomain', { name }, { idempotencyKey: 'create' }),
    call('updateDomain', hold, { idempotencyKey: 'update', after: 'create' }),
    call('infoDomain', { name }, { after: ['update'] }),
  ]);
  expect(replies).toMatchObject([{ outcome: 'refused' }, FAILED, FAILED]);
  expect(replies[1].error.message).toBe('Not sent, because the write with key "create" is refused');
  expect([sandbox.sent('updateDomain'), sandbox.sent('infoDomain')]).toEqual([[], []]);
});

test('a command waits for a prerequisite on another object, even through a lost answer', async () => {
  const { sandbox, call } = await setUp({ settleDelayMs: 100 });
  sandbox.inject({ type: 'hang-up-before', command: 'createDomain' });
  const replies = await Promise.all([
    call('createDomain', { name }, { idempotencyKey: 'first' }),
    call('createDomain', { name: 'second.test' }, { after: 'first' }),
  ]);
  expect(replies).toMatchObject([{ outcome: 'done' }, { outcome: 'done' }]);
  expect(sandbox.ledger.map((charge) => charge.name)).toEqual([name, 'second.test']);
});

test('every prerequisite that is not done is named, and the key stays free', async () => {
  const { call } = await setUp();
  await call('createDomain', { name }, { idempotencyKey: 'done' });
  await call('createDomain', { name: 'pending1.test' }, { idempotencyKey: 'pending' });
  const reply = await call('updateDomain', hold, { idempotencyKey: 'update', after: ['done', 'pending', 'typo'] });
  expect(reply).toMatchObject(FAILED);
  expect(reply.error.details.map(({ message }) => message)).toEqual([
    'the write with key "pending" is pending',
    expect.stringContaining('"typo" is not in the journal'),
  ]);
  expect((await call('updateDomain', hold, { idempotencyKey: 'update', after: 'done' })).outcome).toBe('done');
});

test('a write that already happened is replayed, whatever its prerequisites are now', async () => {
  const { call } = await setUp();
  await call('createDomain', { name }, { idempotencyKey: 'create' });
  const repeat = await call('createDomain', { name }, { idempotencyKey: 'create', after: 'pruned' });
  expect(repeat).toMatchObject({ outcome: 'done', replayed: true });
});

test('a request cannot come after itself', async () => {
  const { call } = await setUp();
  const { error } = await call('createDomain', { name }, { idempotencyKey: 'create', after: 'create' });
  expect(error).toMatchObject({ type: 'invalid-request', details: [{ field: 'after' }] });
});
