import { UNSETTLED } from '../../src/journal/journal';
import { Database } from '../../src/journal/postgres/database';
import { findEntries, loadRows, storeRows } from '../../src/journal/postgres/rows';
import { useDefer } from '../support/defer';
import { emptyDatabase, withPostgres } from '../support/postgres';
import { done, entry } from './entries';

const defer = useDefer();

/** What this transaction has read so far, from the table and from each of its indexes. */
const ROWS_READ = `SELECT sum(pg_stat_get_xact_tuples_returned(oid))::int AS count FROM pg_class
                    WHERE relname LIKE 'eppq_writes%' AND relnamespace = current_schema()::regnamespace`;

async function recordAndSettle(db, login, count) {
  const entries = Array.from({ length: count }, (_, n) =>
    entry(`${login}-${n}`, { key: `key-${n}`, fingerprint: `print-${n}`, subjects: [`domain:${login}-${n}.test`] }),
  );
  const rows = (version, fields = {}) =>
    entries.map((stored) => ({ entry: { ...stored, ...fields }, version, unannounced: false }));
  await storeRows(db, login, rows(1));
  await storeRows(db, login, rows(2, { result: done, settledAt: 1 }));
}

withPostgres("a write's look-ups", () => {
  test.each([
    ['there are no statistics', 'SELECT'],
    ['the statistics are older than its login', 'ANALYZE eppq_writes'],
  ])('read only their own rows when %s', async (_, statement) => {
    const db = new Database(await emptyDatabase(defer), 'test');
    defer(() => db.close());
    await db.query('ALTER TABLE eppq_writes SET (autovacuum_enabled = false)');
    await recordAndSettle(db, 'old', 2000);
    await db.query(statement);
    await recordAndSettle(db, 'new', 2000);

    await db.query('BEGIN');
    const [before] = await db.query(ROWS_READ);
    const found = [
      await findEntries(db, 'new', { key: 'key-7', standings: ['open', 'done'], limit: 1 }),
      await findEntries(db, 'new', { fingerprint: 'print-7', limit: 2 }),
      await findEntries(db, 'new', { subjects: ['domain:new-7.test'], standings: UNSETTLED }),
      await findEntries(db, 'new', { subjects: ['domain:new-7.test'], standings: ['done'], since: 0 }),
      await findEntries(db, 'new', { id: 'new-7' }),
      [...(await loadRows(db, 'new', ['new-1', 'new-2', 'new-3']))],
    ];
    const [after] = await db.query(ROWS_READ);

    expect(found.map(({ length }) => length)).toEqual([1, 1, 0, 1, 1, 3]);
    expect(after.count - before.count).toBeLessThan(50);
  });
});
