import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { temporaryFolder, useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';
import { emptyDatabase, own, withPostgres } from '../support/postgres';

const defer = useDefer();
const dump = (file) => readFileSync(join(__dirname, file), 'utf8');

async function expectJournalUsable(journal) {
  const sandbox = await openSandbox(defer);
  const { call, events } = startEngine(defer, sandbox, { ...journal, commandTimeoutMs: 1000 });

  const reply = await call('createDomain', { name: 'kept.test', period: 2 }, { idempotencyKey: 'order-1' });
  expect(reply).toMatchObject({ outcome: 'done', replayed: true, data: { name: 'kept.test' } });
  expect((await until(() => events[0])).data).toMatchObject({ idempotencyKey: 'order-2', outcome: 'done' });
  expect(sandbox.ledger).toMatchObject([{ name: 'unsettled.test' }]);
}

test('a journal of format 1 still answers its keys, and its unsettled write is settled', async () => {
  const folder = temporaryFolder(defer);
  const db = new Database(join(folder, 'ote-a.sqlite'));
  db.exec(dump('format-1.sql'));
  db.close();
  await expectJournalUsable({ folder });
});

test('renews that format 1 left in flight are each charged once, and its keys with auth codes still hold', async () => {
  const folder = temporaryFolder(defer);
  const db = new Database(join(folder, 'ote-a.sqlite'));
  db.exec(dump('format-1-renews.sql'));
  db.close();
  const sandbox = await openSandbox(defer, { enforceCurExpDate: false });
  const owner = startEngine(defer, sandbox);
  for (const [name, year] of Object.entries({ 'applied.test': 2035, 'unapplied.test': 2034 })) {
    await owner.call('createDomain', { name });
    sandbox.setExpiry(name, `${year}-03-01T08:00:00Z`);
  }

  const { call } = startEngine(defer, sandbox, { folder, commandTimeoutMs: 1000 });
  for (const which of ['applied', 'unapplied']) {
    const data = { name: `${which}.test`, curExpDate: '2034-03-01' };
    const reply = await call('renewDomain', data, { idempotencyKey: `renew-${which}` });
    expect(reply).toMatchObject({ outcome: 'done', data: { exDate: '2035-03-01T08:00:00.000Z' } });
  }
  expect(sandbox.ledger.filter(({ operation }) => operation === 'renew')).toMatchObject([{ name: 'unapplied.test' }]);
  const create = (authInfo) =>
    call('createDomain', { name: 'applied.test', authInfo }, { idempotencyKey: 'create-applied' });
  expect([(await create('Given-123')).replayed, (await create('Other-123')).error.type]).toEqual([
    true,
    'key-conflict',
  ]);
});

withPostgres('in PostgreSQL', () => {
  test('a journal of format 1 still answers its keys, and its unsettled write is settled', async () => {
    const database = await emptyDatabase(defer);
    await database.sql(dump('postgres-format-1.sql'));
    await expectJournalUsable({ loginLock: await own(defer, database) });
  });
});
