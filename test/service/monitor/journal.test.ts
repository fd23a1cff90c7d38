import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../../scripts/harness/network';
import { loadService } from '../../../src/config/load';
import { operationsRunner } from '../../cli/operations/in-process';
import { install, until } from '../../e2e/installation';
import { useDefer } from '../../support/defer';

const defer = useDefer(afterAll);
let port, site, directory;

const untilLogged = (pattern) => until(() => site.service.log.find(({ msg }) => pattern.test(msg)));
const untilReadiness = (status) =>
  until(async () => (await fetch(`http://127.0.0.1:${port}/readyz`)).status === status);
const renew = () => site.call('ote-a', 'renewDomain', { name: 'one.test' }, { idempotencyKey: 'k' });
const run = (...args) => operationsRunner(site.stage)(args);

// The tests share one service and run in this order, because starting the service takes most of the time.
beforeAll(async () => {
  port = await freePort();
  site = await install(defer, { config: { monitor: { port } } });
  ({ directory } = loadService({ file: site.stage.configFile, env: {} }).journal);
  await site.call('ote-a', 'createDomain', { name: 'one.test' });
  await renew();
});

test('a start with no writes in the journal is logged', async () => {
  expect(await untilLogged(/The journal holds no writes/)).toMatchObject({ registry: 'ote-a' });
});

test('a reload and doctor name two logins on one account, of which -r selects one', async () => {
  const { stage, registries, service } = site;
  stage.configure({ ...registries, twin: registries['ote-a'] }, { monitor: { port } });
  expect((await run('-r', 'twin', 'doctor', '--no-login')).stdout).toMatch(
    /account +warning +The logins ote-a and twin/,
  );
  service.signal('SIGHUP');
  await untilLogged(/The logins ote-a and twin both use the account/);
  stage.configure(registries, { monitor: { port } });
  service.signal('SIGHUP');
  await until(() => service.log.filter(({ msg }) => msg.startsWith('Reloaded')).length === 2);
});

test('/readyz and status show a missing journal, reads continue, and writes work again when it is back', async () => {
  const file = join(directory, 'ote-a.sqlite');
  await untilReadiness(200);
  renameSync(file, `${file}.away`);
  await untilReadiness(503);
  await until(async () => /ote-a: no-journal since .* it has been removed/.test((await run('status')).stdout));
  expect((await site.call('ote-a', 'infoDomain', { name: 'one.test' })).outcome).toBe('done');
  renameSync(`${file}.away`, file);
  await untilReadiness(200);
  expect(await renew()).toMatchObject({ outcome: 'done', replayed: true });
});

test('after a worker dies and the journal directory is removed, its replacement does not repeat a write', async () => {
  process.kill(site.service.childPid('ote-a'), 'SIGKILL');
  rmSync(directory, { recursive: true, maxRetries: 5 });
  expect(await renew()).toMatchObject({ outcome: 'unknown', error: { message: expect.stringMatching(/removed/) } });
  expect(site.sandbox.sent('renewDomain')).toHaveLength(1);
});
