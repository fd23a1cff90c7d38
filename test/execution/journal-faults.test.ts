import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { temporaryFolder, useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();
const name = 'example.test';

async function setUp(settings = {}) {
  const sandbox = await openSandbox(defer);
  const login = startEngine(defer, sandbox, settings);
  await login.call('createDomain', { name });
  const other = new Database(join(login.folder, 'ote-a.sqlite'));
  defer(() => other.close());
  return { sandbox, other, ...login };
}

test('the intent is in the journal when its frame arrives, and the outcome when the reply leaves', async () => {
  const { sandbox, other, call } = await setUp();
  const stored = () => JSON.parse(other.prepare('SELECT entry FROM writes ORDER BY seq DESC').raw().all()[0][0]);
  const seen = [];
  sandbox.once('command', () => seen.push(stored()));

  const reply = await call('createDomain', { name: 'new.test' });
  expect(seen).toMatchObject([
    { attempts: [{ transactionId: reply.transactionId }], choices: { authInfo: reply.data.authInfo } },
  ]);
  expect(stored().result.serverTransactionId).toBe(reply.serverTransactionId);
});

test('while the journal is locked, writes are unsent and reads go on; afterwards all is as before', async () => {
  const { sandbox, other, call } = await setUp();
  other.exec('BEGIN IMMEDIATE');
  const write = call('renewDomain', { name }, { idempotencyKey: 'k' });
  expect((await call('infoDomain', { name: 'other.test' })).resultCode).toBe(2303);
  expect(await write).toMatchObject({
    outcome: 'unsent',
    error: { type: 'journal-unavailable', message: expect.stringMatching(/locked/) },
  });
  expect(sandbox.sent('renewDomain')).toEqual([]);

  other.exec('ROLLBACK');
  expect((await call('renewDomain', { name }, { idempotencyKey: 'k' })).outcome).toBe('done');
});

test('when the journal is full, a write is unsent with that cause', async () => {
  const { sandbox, journal, call } = await setUp();
  journal.tables.db.exec('PRAGMA max_page_count = 1');
  const ns = Array.from({ length: 100 }, (_, n) => `${'a'.repeat(60)}.${'b'.repeat(60)}.ns${n}.example`);
  const reply = await call('createDomain', { name: 'new.test', ns });
  expect(reply.error).toMatchObject({ type: 'journal-unavailable', message: expect.stringMatching(/disk is full/) });
  expect(sandbox.sent('createDomain')).toHaveLength(1);
});

test('an outcome that cannot be stored is reported only once it has been stored', async () => {
  const { sandbox, other, call, events } = await setUp({ unknownAfterMs: 100 });
  sandbox.once('command', () => other.exec('BEGIN IMMEDIATE'));
  expect((await call('createDomain', { name: 'new.test' })).outcome).toBe('unknown');
  other.exec('ROLLBACK');
  expect((await until(() => events[0])).data).toMatchObject({ outcome: 'done', resultCode: 1000 });
});

test('when the journal is corrupt, a write that it may hold is unknown, and none is sent', async () => {
  const sandbox = await openSandbox(defer);
  const folder = temporaryFolder(defer);
  writeFileSync(join(folder, 'ote-a.sqlite'), 'x'.repeat(5000));
  const { call } = startEngine(defer, sandbox, { folder });
  const redelivery = { identity: { fingerprint: 'f', isDistinct: true, isRedelivery: true } };
  const replies = [
    await call('checkDomain', { name }),
    await call('createDomain', { name }),
    await call('createDomain', { name }, { idempotencyKey: 'k' }),
    await call('createDomain', { name }, {}, redelivery),
  ];
  expect(replies.map(({ outcome }) => outcome)).toEqual(['done', 'unsent', 'unknown', 'unknown']);
  expect(sandbox.history).toEqual([]);

  rmSync(join(folder, 'ote-a.sqlite'));
  expect((await call('createDomain', { name })).outcome).toBe('done');
});
