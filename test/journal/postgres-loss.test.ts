import { until } from '../../scripts/harness/until';
import { inspectPostgres } from '../../src/admin/doctor/postgres-journal';
import { loginLockOf } from '../../src/journal/open';
import { temporaryFolder, useDefer } from '../support/defer';
import { emptyDatabase, withPostgres } from '../support/postgres';
import { done, entry } from './entries';

const defer = useDefer();
const LOSS = 'the keys of earlier writes may be missing';
const DAY_MS = 86_400_000;

async function setUp(time = Date.now()) {
  const settings = { ...(await emptyDatabase(defer)), directory: temporaryFolder(defer), retentionDays: 30 };
  async function newLock(known = undefined) {
    const loginLock = await loginLockOf(settings, 'ote-a', undefined, known);
    defer(() => loginLock.end());
    return loginLock;
  }
  const untilOwner = (loginLock) => until(async () => !(await loginLock.claim()) && loginLock);
  const owner = await untilOwner(await newLock());
  await owner.journal.add(entry('a', { key: 'k', time, result: done, settledAt: time }));
  return { settings, sql: settings.sql, newLock, untilOwner, owner };
}

withPostgres('a journal in PostgreSQL', () => {
  test('that is emptied under its owner is refused, by later owners too, until its mark is deleted', async () => {
    const { settings, sql, newLock, untilOwner, owner } = await setUp();
    await sql('TRUNCATE eppq_writes, eppq_notes');
    await expect(owner.journal.find({ key: 'k' })).rejects.toThrow(LOSS);
    await expect(owner.journal.find({ subjects: ['domain:b.test'] })).rejects.toThrow(LOSS);
    await expect(owner.check()).rejects.toThrow(LOSS);
    await owner.end();

    const inspection = await inspectPostgres(settings, 'ote-a');
    await inspection.close();
    expect(inspection.finding).toMatchObject({ result: 'failed', detail: expect.stringContaining(LOSS) });
    const next = await untilOwner(await newLock());
    await expect(next.journal.find({ key: 'k' })).rejects.toThrow(LOSS);
    await next.end();

    await sql(`DELETE FROM eppq_notes WHERE login = 'ote-a' AND name = 'mark'`);
    expect(await (await untilOwner(await newLock())).journal.find({ key: 'k' })).toEqual([]);
  });

  test('whose rows are put back is used again', async () => {
    const { sql, owner } = await setUp();
    await sql('CREATE TABLE kept AS TABLE eppq_writes; DELETE FROM eppq_writes');
    await expect(owner.check()).rejects.toThrow(LOSS);
    await sql('INSERT INTO eppq_writes OVERRIDING SYSTEM VALUE TABLE kept');
    await owner.check();
    expect(await owner.journal.find({ key: 'k' })).toHaveLength(1);
  });

  test('whose tables are dropped is refused by a standby and by the next worker, which create them again', async () => {
    const { sql, newLock, untilOwner, owner } = await setUp();
    const standby = await newLock();
    expect(await standby.claim()).toMatchObject({ state: 'standby' });
    const drop = () => sql('DROP TABLE eppq_format, eppq_logins, eppq_writes, eppq_notes, eppq_supervisors');
    await drop();
    await expect((await untilOwner(standby)).journal.find({ key: 'k' })).rejects.toThrow(LOSS);
    await drop();
    await expect((await untilOwner(await newLock(owner.mark()))).journal.find({ key: 'k' })).rejects.toThrow(LOSS);
  });

  test('has lost nothing by pruning', async () => {
    const { owner } = await setUp(Date.now() - 31 * DAY_MS);
    await owner.check();
    await owner.journal.prune(Date.now() - 30 * DAY_MS);
    await owner.check();
    expect(await owner.journal.find({ key: 'k' })).toEqual([]);
  });

  test('fails its check while it is read-only', async () => {
    const { owner } = await setUp();
    await owner.check();
    await owner.held.connection.query('SET default_transaction_read_only = on');
    await expect(owner.check()).rejects.toThrow('read-only');
    await owner.held.connection.query('SET default_transaction_read_only = off');
    await owner.check();
  });
});
