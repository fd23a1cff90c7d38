// PostgreSQL can stall for seconds without the login being lost. A frame then leaves long after its attempt was dated.
import { setTimeout as sleep } from 'node:timers/promises';
import { deferred } from '../../src/util/waiting';
import { useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';
import { emptyDatabase, own, withPostgres } from '../support/postgres';

const defer = useDefer();
const name = 'example.test';

test('a write whose deadline passes while its permit is being renewed is not sent', async () => {
  const sandbox = await openSandbox(defer);
  const renewed = deferred();
  let isValid = true;
  const permit = { isValid: () => isValid, renewNow: () => renewed.promise };
  const { call, journal, untilState } = startEngine(defer, sandbox, { loginLock: { permit } });
  await untilState('up');

  isValid = false;
  const deadline = Date.now() + 400;
  const reply = call('createDomain', { name }, { deadline: new Date(deadline).toISOString() });
  await until(async () => (await journal.find({})).length > 0 && Date.now() > deadline);
  isValid = true;
  renewed.resolve();
  expect(await reply).toMatchObject({ outcome: 'unsent', error: { type: 'deadline-passed' } });
  expect(sandbox.sent('createDomain')).toEqual([]);
});

withPostgres('a successor', () => {
  test('does not resend a write that left late, while the registry may still be working on it', async () => {
    const database = await emptyDatabase(defer);
    const sandbox = await openSandbox(defer, { enforceCurExpDate: false });
    const settings = { commandTimeoutMs: 700 };
    const loginLock = await own(defer, database);
    const first = startEngine(defer, sandbox, { ...settings, loginLock });
    await first.call('createDomain', { name });
    sandbox.inject({ type: 'stall-before', command: 'renewDomain', ms: 400 });
    const renew = ({ call }) => call('renewDomain', { name }, { idempotencyKey: 'order-1' });

    await database.sql('BEGIN; LOCK eppq_writes IN SHARE MODE');
    void renew(first);
    await sleep(2 * settings.commandTimeoutMs + 100);
    await database.sql('COMMIT');
    await until(() => sandbox.sent('renewDomain').length > 0);
    first.pool.abandon('the host died');
    await first.stop();
    await loginLock.end();

    const second = startEngine(defer, sandbox, { ...settings, loginLock: await own(defer, database) });
    expect(await renew(second)).toMatchObject({ outcome: 'done', recovered: true });
    expect([sandbox.sent('renewDomain').length, sandbox.ledger.length]).toEqual([1, 2]);
  });
});
