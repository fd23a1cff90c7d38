import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { temporaryFolder, useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';
import { emptyDatabase, own, withPostgres } from '../support/postgres';

const defer = useDefer();
const dump = (file) => readFileSync(join(__dirname, file), 'utf8');

async function expectItWhole(journal) {
  const sandbox = await openSandbox(defer);
  const { call, events } = startEngine(defer, sandbox, { ...journal, commandTimeoutMs: 1000 });

  const reply = await call('createDomain', { name: 'kept.test', period: 2 }, { idempotencyKey: 'order-1' });
  expect(reply).toMatchObject({ outcome: 'done', replayed: true, data: { name: 'kept.test' } });
  expect((await until(() => events[0])).data).toMatchObject({ idempotencyKey: 'order-2', outcome: 'done' });
  expect(sandbox.ledger).toMatchObject([{ name: 'unsettled.test' }]);
}

test('a journal of format 1 still answers its keys, and its unsettled write is seen through', async () => {
  const folder = temporaryFolder(defer);
  const db = new Database(join(folder, 'ote-a.sqlite'));
  db.exec(dump('format-1.sql'));
  db.close();
  await expectItWhole({ folder });
});

withPostgres('in PostgreSQL', () => {
  test('so does one of format 1', async () => {
    const database = await emptyDatabase(defer);
    await database.sql(dump('postgres-format-1.sql'));
    await expectItWhole({ tenure: await own(defer, database) });
  });
});
