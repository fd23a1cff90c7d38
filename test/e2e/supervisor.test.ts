import { readFileSync, writeFileSync } from 'node:fs';
import { useDefer } from '../support/defer';
import { install, isAlive, preloading, until } from './installation';

const defer = useDefer();
const name = 'example.test';
const logged = (service, pattern) => until(() => service.log.find(({ msg }) => pattern.test(msg)), 40_000);

test.each(['stall-after', 'stall-before'])(
  'a worker killed in a write (%s) is replaced, and the write happens once',
  async (type) => {
    const { service, sandbox, call } = await install(defer, {
      logins: ['a', 'b'],
      registry: { enforceCurExpDate: false },
    });
    const other = service.childPid('ote-b');
    await call('ote-a', 'createDomain', { name });
    sandbox.inject({ type, command: 'renewDomain' });
    const reply = call('ote-a', 'renewDomain', { name });
    await until(() => sandbox.sent('renewDomain')[0]);
    process.kill(service.childPid('ote-a'), 'SIGKILL');

    expect((await call('ote-b', 'hello')).outcome).toBe('done');
    expect(await reply).toMatchObject({ outcome: 'done', data: { exDate: expect.any(String) } });
    expect([sandbox.ledger.length, service.childPid('ote-b')]).toEqual([2, other]);
  },
);

test('a worker that hangs is replaced', async () => {
  const { service, call } = await install(defer, { service: { env: preloading('fast-watchdog.js') } });
  const pid = service.childPid('ote-a');
  process.kill(pid, 'SIGSTOP');
  service.signal('SIGUSR2');
  expect((await call('ote-a', 'hello')).outcome).toBe('done');
  await logged(service, /hung and was killed/);
  expect(isAlive(pid)).toBe(false);
});

test('SIGTERM finishes what is in flight, leaves the rest in its queue, logs out and exits 0', async () => {
  const { service, sandbox, stage, call, queueState } = await install(defer, {
    login: { poll: false, commandTimeoutMs: 10_000 },
  });
  sandbox.inject({ type: 'stall-after', command: 'createDomain', ms: 2500 });
  const [first] = [1, 2, 3].map((n) => call('ote-a', 'createDomain', { name: `d${n}.test` }).catch(() => undefined));
  await until(() => sandbox.ledger[0]);

  expect(await service.stop()).toBe(0);
  expect((await first).resultCode).toBe(1000);
  expect(sandbox.commands.map(({ command }) => command)).toEqual(['login', 'createDomain', 'logout']);
  expect((await queueState(stage.names.queue('ote-a'))).messageCount).toBe(2);
});

test('workers do not outlive a killed supervisor, and a second one stands by until then', async () => {
  const { service, serve, sandbox, call } = await install(defer);
  const pid = service.childPid('ote-a');
  if (process.platform === 'linux') expect(readFileSync(`/proc/${pid}/cmdline`, 'utf8')).not.toMatch(/pass-reg|guest/);
  const second = serve();
  await logged(second, /standing by/);
  expect(sandbox.sent('login')).toHaveLength(1);

  service.signal('SIGKILL');
  await until(() => !isAlive(pid));
  await second.untilServing();
  expect((await call('ote-a', 'hello')).outcome).toBe('done');
});

test('SIGHUP changes only the logins that changed, and a bad file changes nothing', async () => {
  const { service, stage, registries, call } = await install(defer, { logins: ['a', 'b'] });
  const pids = () => ['ote-a', 'ote-b'].map((login) => service.childPid(login));
  const [a, b] = pids();
  writeFileSync(stage.configFile, '{');
  service.signal('SIGHUP');
  await logged(service, /Nothing was reloaded.*line 1/);

  stage.configure({ 'ote-a': registries['ote-a'], 'ote-c': { ...registries['ote-b'], allow: 'read' } });
  service.signal('SIGHUP');
  await service.untilServing();
  await until(() => !isAlive(b));
  expect((await call('ote-c', 'deleteDomain', { name })).error.type).toBe('not-allowed');
  expect([pids()[0], isAlive(a)]).toEqual([a, true]);
});

test('a request that keeps killing the worker ends in the dead queue, without its neighbours', async () => {
  const env = preloading('poison.js');
  const { stage, sandbox, call, take, queueState } = await install(defer, {
    service: { env },
    registry: { latencyMs: 100 },
    login: { settleDelayMs: 2000 },
  });
  sandbox.inject({ type: 'stall-after', command: 'createDomain' });
  const inFlight = call('bulk.ote-a', 'createDomain', { name });
  await until(() => sandbox.ledger[0]);
  const names = ['d1.test', 'poison.test', 'd2.test', 'd3.test'];
  const replies = await Promise.all(names.map((one) => call('ote-a', 'createDomain', { name: one })));

  expect(replies.map(({ outcome }) => outcome)).toEqual(['done', 'unknown', 'done', 'done']);
  expect((await take(stage.names.dead)).content.toString()).toContain('poison.test');
  expect([(await queueState(stage.names.dead)).messageCount, sandbox.ledger.length]).toEqual([0, 4]);
  expect(await inFlight).toMatchObject({ outcome: 'done', recovered: true });
}, 120_000);
