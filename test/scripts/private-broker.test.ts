import { canStartPrivateBroker } from '../../scripts/harness/private-broker';
import { useDefer } from '../support/defer';
import { descendantsOf, liveProcesses, TestFolder, until } from './script';

const withRabbitMq = canStartPrivateBroker() ? test : test.skip;

const defer = useDefer();

// test/e2e/broker-faults.test.ts covers stopping, restarting and killing a node, which takes seconds each time.
withRabbitMq.each([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('nothing is left after %s during the start', async (signal, code) => {
  const place = new TestFolder();
  defer(() => place.remove());
  const { pid, ended } = place.script('await provideBroker(defer); await new Promise(() => {});', {
    PATH: process.env.PATH,
  });
  await until(() => descendantsOf(pid).some(({ command }) => command.includes('erl_child_setup')));
  const started = descendantsOf(pid).map((child) => child.pid);
  expect(place.leftOnDisk()).toHaveLength(1);

  process.kill(-pid, signal);
  expect((await ended).code).toBe(code);
  if (signal === 'SIGKILL') await until(() => place.leftOnDisk().length === 0);
  expect(place.leftOnDisk()).toEqual([]);
  await until(() => !liveProcesses().some((live) => started.includes(live.pid)));
});
