import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findExecutable, projectRoot } from '../../scripts/harness/paths';
import { spawnTethered } from '../../scripts/harness/processes';
import { temporaryFolder, useDefer } from '../support/defer';
import { until } from './installation';

const defer = useDefer();
// A developer's own configuration must never be served by a test.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(EPP_|EPPQ_CONFIG)/.test(name)));

function run(script, cwd = temporaryFolder(defer), extra = {}) {
  const command = [process.execPath, join(projectRoot, `dist/scripts/${script}.js`)];
  const running = spawnTethered(command, { env: { ...env, ...extra }, cwd });
  defer(() => running.end('SIGTERM'));
  return { ...running, cwd };
}

test('the demo transfers a domain in answer to a notice', async () => {
  const demo = run('demo');
  expect([await demo.exited, demo.output()]).toEqual([0, expect.stringMatching(/transfer\.requested[^]*clID reg-b/)]);
});

/** With no epmd, docker or apt-get on the PATH, there is no way to a broker. */
function withoutBroker() {
  const bin = temporaryFolder(defer);
  for (const tool of ['rm', 'sleep']) symlinkSync(findExecutable(tool), join(bin, tool));
  return { PATH: bin, EPPQ_AMQP_URL: '' };
}

test('the demo does its job where no broker is to be had, and says so', async () => {
  const demo = run('demo', undefined, withoutBroker());
  const expected = /uses no broker[^]*done, recovered[^]*replayed[^]*ote-a +poll[^]*clID reg-b/;
  expect([await demo.exited, demo.output()]).toEqual([0, expect.stringMatching(expected)]);
});

test('start serves HTTP where no broker is to be had', async () => {
  const start = run('start', undefined, withoutBroker());
  await until(() => /\[ote-a\] Serving requests/.test(start.output()));
  const [, body, url] = /uses no broker[^]*curl .* -d '(.*)' (\S+)/.exec(start.output());
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  expect((await response.json()).outcome).toBe('done');
});

test('start prints a call that works, and leaves nothing behind', async () => {
  const start = run('start');
  await until(() => /\[ote-a\] Serving requests/.test(start.output()));
  const [example, file] = /node .* -f (\S+) call .*/.exec(start.output());
  expect(JSON.parse(execSync(example, { cwd: start.cwd, env, encoding: 'utf8' })).outcome).toBe('done');

  await start.end('SIGINT');
  expect([start.output().includes('Stopped'), existsSync(file)]).toEqual([true, false]);
});

test('start does not poll a production login into a throwaway broker', async () => {
  const folder = temporaryFolder(defer);
  mkdirSync(join(folder, 'config'));
  const live = { host: '127.0.0.1', port: 1, login: 'reg-a', password: 'pass-reg-a' };
  writeFileSync(join(folder, 'config/eppq.json'), JSON.stringify({ registries: { live } }));
  const start = run('start', folder, { EPPQ_AMQP_URL: '' });
  expect([await start.exited, start.output()]).toEqual([1, expect.stringContaining('would lose its notices')]);
});
