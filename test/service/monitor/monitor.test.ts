import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { generate } from 'selfsigned';
import { freePort, isListening } from '../../../scripts/harness/network';
import { install, until } from '../../e2e/installation';
import { useDefer } from '../../support/defer';

const defer = useDefer(afterAll);
const EXPIRY = new Date('2040-01-01T00:00:00Z');
let port, site, seen;

const get = (path, at = port, options = {}) => fetch(`http://127.0.0.1:${at}${path}`, options);
const metrics = async () => (await get('/metrics')).text();
const untilMetric = (line) =>
  until(
    async () => (seen = await metrics()).includes(`\n${line}\n`),
    20_000,
    () => `No ${line} in\n${seen}`,
  );
const untilLogged = (pattern, from) => until(() => site.service.log.slice(from).find(({ msg }) => pattern.test(msg)));

function reload(registries, rest, answer = /^Reloaded/) {
  const from = site.service.log.length;
  site.stage.configure(registries, rest);
  site.service.signal('SIGHUP');
  return untilLogged(answer, from);
}

// The tests share one service and run in this order, because starting the service takes most of the time.
beforeAll(async () => {
  port = await freePort();
  site = await install(defer, { config: { monitor: { port } }, registry: { sessionLimit: 1 } });
});

test('commands are counted and logged, under labels that a caller cannot make up', async () => {
  const { call, service } = site;
  await call('ote-a', 'createDomain', { name: 'one.test', authInfo: 'S3cret-code!' }, { idempotencyKey: 'k1' });
  await call('ote-a', 'createDomain', { name: 'one.test' });
  await call('ote-a', 'madeUp');

  await untilMetric('eppq_commands_total{registry="ote-a",command="other",outcome="invalid"} 1');
  await untilMetric('eppq_commands_total{registry="ote-a",command="createDomain",outcome="done"} 1');
  await untilMetric('eppq_commands_total{registry="ote-a",command="createDomain",outcome="refused"} 1');
  await untilMetric('eppq_command_duration_seconds_count{registry="ote-a",command="createDomain"} 2');
  await untilMetric('eppq_sessions{registry="ote-a"} 1');
  await untilMetric('eppq_poll_backlog{registry="ote-a"} 0');
  await untilMetric('eppq_unsettled_writes{registry="ote-a",standing="unknown"} 0');
  expect(await metrics()).not.toMatch(/madeUp|S3cret|pass-reg|one\.test/);
  expect(await until(() => service.log.find(({ idempotencyKey }) => idempotencyKey === 'k1'))).toMatchObject({
    objects: ['domain:one.test'],
    transactionId: expect.any(String),
    serverTransactionId: expect.any(String),
  });
});

test('the port answers probes, and nothing else', async () => {
  expect(await (await get('/readyz')).json()).toEqual({ ready: true, logins: { 'ote-a': 'up' } });
  const paths = ['/healthz', '/readyz?registry=ote-a', '/readyz?registry=ote-x', '/', '//'];
  const statuses = await Promise.all(paths.map(async (path) => (await get(path)).status));
  expect([...statuses, (await get('/metrics', port, { method: 'POST' })).status]).toEqual([
    200, 200, 404, 404, 404, 405,
  ]);
});

test('a login that is down is not ready, and counters survive a restart of its worker', async () => {
  const { sandbox, service } = site;
  sandbox.inject({ type: 'refuse-connection' });
  sandbox.dropConnections();
  await untilMetric('eppq_login_state{registry="ote-a",state="down"} 1');
  await untilMetric('eppq_reconnects_total{registry="ote-a",peer="registry"} 1');
  expect([(await get('/readyz')).status, (await get('/healthz')).status]).toEqual([503, 200]);

  sandbox.clearFaults();
  process.kill(service.childPid('ote-a'), 'SIGKILL');
  await untilMetric('eppq_child_restarts_total{registry="ote-a"} 1');
  await untilMetric('eppq_login_state{registry="ote-a",state="up"} 1');
  await untilMetric('eppq_commands_total{registry="ote-a",command="createDomain",outcome="done"} 1');
});

test('a reload with a port that is taken changes nothing', async () => {
  const { registries, sandbox, service } = site;
  const pid = service.childPid('ote-a');
  const changed = { 'ote-a': { ...registries['ote-a'], allow: 'read' } };
  await reload(changed, { monitor: { port: sandbox.port } }, /Nothing was reloaded.*monitor\.port.*EADDRINUSE/);
  expect([(await get('/readyz')).status, service.childPid('ote-a')]).toEqual([200, pid]);
});

test('a reload moves the port and shows masked frames, without a new worker', async () => {
  const { registries, service, call } = site;
  const [pid, oldPort] = [service.childPid('ote-a'), port];
  port = await freePort();
  await reload(registries, { monitor: { port }, log: { level: 'debug' } });
  await untilLogged(/^Sent a frame/, 0);
  await call('ote-a', 'infoDomain', { name: 'one.test' });
  await until(() => service.log.find(({ xml }) => xml?.includes('infData')));

  expect(JSON.stringify(service.log)).not.toMatch(/S3cret|pass-reg/);
  expect([service.childPid('ote-a'), await isListening(oldPort)]).toEqual([pid, false]);
  await untilMetric('eppq_child_restarts_total{registry="ote-a"} 1');
});

test('a login that takes over an account waits until the old one has logged out', async () => {
  const { registries, sandbox, service, call } = site;
  const identity = await generate([{ name: 'commonName', value: 'reg-a' }], { keyType: 'ec', notAfterDate: EXPIRY });
  const login = registries['ote-a'];
  sandbox.inject({ type: 'stall-after', command: 'createDomain', ms: 500 });
  const reply = call('ote-a', 'createDomain', { name: 'two.test' });
  await until(() => sandbox.domain('two.test'));

  const tls = { ...login.tls, cert: identity.cert, key: identity.private };
  await reload({ renamed: { ...login, tls } }, { monitor: { port } });
  await service.untilServing();
  const at = (name, text) => service.log.findIndex(({ registry, msg }) => registry === name && msg.includes(text));
  expect(at('ote-a', 'Logged out')).toBeGreaterThan(at('renamed', 'takes over the account of ote-a'));
  expect(at('renamed', 'Started a child')).toBeGreaterThan(at('ote-a', 'Logged out'));
  expect((await reply).outcome).toBe('done');

  await untilMetric(`eppq_client_certificate_expiry_timestamp_seconds{registry="renamed"} ${EXPIRY.getTime() / 1000}`);
  await untilMetric('eppq_commands_total{registry="ote-a",command="createDomain",outcome="done"} 2');
  expect(await metrics()).not.toContain('eppq_sessions{registry="ote-a"}');
});

test('the example alerts use only metrics that exist, and each has its place in the runbook', async () => {
  const [alerts, runbook] = ['config/alerts.yml', 'docs/guides/on-call.md'].map((file) => readFileSync(file, 'utf8'));
  const text = await metrics();
  expect(alerts.match(/eppq_\w+/g).filter((name) => !text.includes(`\n${name}{`))).toEqual([]);
  expect(alerts.match(/(?<=alert: )\w+/g).filter((name) => !runbook.includes(name))).toEqual([]);
});

(spawnSync('promtool', ['--version']).error ? test.skip : test)(
  'promtool accepts the metrics and the alerts',
  async () => {
    const promtool = (args, input = '') => spawnSync('promtool', args, { input, encoding: 'utf8' });
    expect(promtool(['check', 'metrics'], await metrics())).toMatchObject({ status: 0, stderr: '' });
    expect(promtool(['test', 'rules', 'test/service/monitor/alerts.test.yml'])).toMatchObject({
      status: 0,
      stderr: '',
    });
  },
);
