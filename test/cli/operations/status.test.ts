import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../../scripts/harness/network';
import { SqliteJournal } from '../../../src/journal/sqlite/journal';
import { findSupervisors } from '../../../src/service/cluster/membership';
import { attach, prepare, until } from '../../e2e/installation';
import { useDefer } from '../../support/defer';
import { operationsRunner } from './in-process';

const defer = useDefer();

async function statusOf(eppq, ...words) {
  const { code, stdout } = await eppq(['status', '--json', ...words]);
  return { code, ...JSON.parse(stdout) };
}

function untilStates(stage, wanted) {
  return until(async () => {
    const supervisors = await findSupervisors({ directory: join(stage.folder, 'state') });
    return (
      supervisors
        .flatMap(({ logins }) => logins.map(({ state }) => state))
        .sort()
        .join() === wanted
    );
  });
}

test('shows logins that are up, down and standing by, needs no secret, and notices a killed supervisor', async () => {
  const { stage, registries, serve } = await prepare(defer, { logins: ['a', 'b'] });
  const eppq = operationsRunner(stage);
  stage.configure({ ...registries, 'ote-b': { ...registries['ote-b'], password: { env: 'ONLY_FOR_SERVE' } } });
  const service = await serve({ env: { ONLY_FOR_SERVE: 'not-the-one' } }).untilServing(['ote-a']);
  const second = serve({ flags: ['-r', 'ote-a'] });
  await untilStates(stage, 'down,standby,up');
  await (await attach(defer, stage)).publish('ote-b', { command: 'hello' });

  const [all, one, text] = [await statusOf(eppq), await statusOf(eppq, '-r', 'ote-a'), await eppq(['status'])];
  expect([all.code, one.code, one.problems]).toEqual([1, 0, []]);
  expect(all.logins).toMatchObject([
    { state: 'up', sessions: 1, standbys: [{}], unsettled: { open: 0, unknown: 0 }, queue: { consumers: 1 } },
    { state: 'down', sessions: 0, reason: expect.stringContaining('2200'), queue: { waiting: 1, consumers: 0 } },
  ]);
  expect(text.stdout).toMatch(/^ote-b +down +0\/1 +1 +0 .*refused the login/m);
  expect(text.stdout).not.toContain('not-the-one');

  await second.stop();
  service.signal('SIGKILL');
  await service.exited;
  expect(await statusOf(eppq)).toMatchObject({
    code: 3,
    problems: [expect.stringMatching(/^No supervisor runs/)],
    logins: [{ state: 'unserved' }, { state: 'unserved', queue: { waiting: 1 } }],
  });
});

test('shows a worker that keeps crashing, and a broker that is down', async () => {
  const url = `amqp://guest:hush@127.0.0.1:${await freePort()}`;
  const { stage, serve, eppq } = await prepare(defer, { url, logins: ['a', 'b'] });
  const hook = join(stage.folder, 'hook.js');
  writeFileSync(hook, "if (process.argv[2] === 'ote-b') process.exit(7);");
  serve({ env: { NODE_OPTIONS: `${process.env.NODE_OPTIONS} --require ${JSON.stringify(hook)}` } });
  await untilStates(stage, 'no-broker,restarting');

  const report = await statusOf(eppq);
  expect(report).toMatchObject({ code: 3, broker: { error: expect.stringContaining('ECONNREFUSED') } });
  expect(report.logins).toMatchObject([
    { state: 'no-broker', queue: null },
    { state: 'restarting', lastError: { message: 'The child exited with 7' } },
  ]);
  expect(JSON.stringify(report)).not.toContain('hush');
});

test('ignores the states of a supervisor that has stopped reporting, and still counts unknown writes', async () => {
  const { stage } = await prepare(defer);
  const eppq = operationsRunner(stage);
  const directory = join(stage.folder, 'state');
  const journal = new SqliteJournal(directory, 'ote-a', 'owner');
  const write = { id: 'e1', time: 1, account: 'a', command: 'renewDomain', data: {}, subjects: [], attempts: [] };
  await journal.add({ ...write, doubt: { reason: 'lost', final: true } });
  await journal.close();
  const time = new Date(Date.now() - 60_000).toISOString();
  const bulletin = { host: 'elsewhere', pid: 1, time, logins: [{ registry: 'ote-a', state: 'up', sessions: 1 }] };
  mkdirSync(join(directory, 'supervisors'));
  writeFileSync(join(directory, 'supervisors/elsewhere-1.json'), JSON.stringify(bulletin));
  writeFileSync(join(directory, 'supervisors/cut-short.json'), '');

  expect(await statusOf(eppq)).toMatchObject({
    code: 3,
    problems: [expect.stringContaining('elsewhere:1 last reported'), expect.stringContaining('no known outcome')],
    logins: [{ state: 'unknown', sessions: null, unsettled: { open: 0, unknown: 1 } }],
  });
  await expect(eppq(['status', '-r', 'ote-x'])).rejects.toThrow(/no login "ote-x".*ote-a/);
});
