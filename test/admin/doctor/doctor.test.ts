import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import pino from 'pino';
import { generate } from 'selfsigned';
import { freePort } from '../../../scripts/harness/network';
import { diagnoseLogin } from '../../../src/admin/doctor/diagnose-login';
import { loadConfig } from '../../../src/config/load';
import { findSupervisors } from '../../../src/service/cluster/membership';
import { operationsRunner } from '../../cli/operations/in-process';
import { prepare, until } from '../../e2e/installation';
import { useDefer } from '../../support/defer';
import { startEngine } from '../../support/engine';

const defer = useDefer();
const DAY_MS = 86_400_000;

const finding = (result, cause) => ({ result, cause: expect.stringMatching(cause) });

async function clientCertificate(daysLeft) {
  const dates = {
    notBeforeDate: new Date(Date.now() - 9 * DAY_MS),
    notAfterDate: new Date(Date.now() + daysLeft * DAY_MS),
  };
  const made = await generate([{ name: 'commonName', value: 'someone' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    ...dates,
  });
  return { cert: made.cert, key: made.private };
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => server.close());
  return server.address().port;
}

async function setUp(options = {}) {
  const site = await prepare(defer, options);
  const { stage, registries } = site;
  async function diagnose(changes = {}, { retryLogin = false, rest = {} } = {}) {
    stage.configure({ 'ote-a': { ...registries['ote-a'], ...changes } }, rest);
    const config = loadConfig({ file: stage.configFile, env: {} });
    const findings = {};
    const onFinding = (step, found) => (findings[step] = found);
    await diagnoseLogin(config.logins[0], {
      config,
      triesLogin: true,
      retryLogin,
      log: pino({ level: 'silent' }),
      onFinding,
    });
    return findings;
  }
  return { ...site, eppq: operationsRunner(stage), diagnose, state: join(stage.folder, 'state') };
}

test('a working login passes, keeps its password, logs out and leaves no file', async () => {
  const { sandbox, diagnose, state } = await setUp();
  const findings = await diagnose({ newPassword: 'the-next-one' });
  expect(Object.entries(findings).map(([step, { result }]) => `${step} ${result}`)).toEqual([
    ...['client-certificate skipped', 'dns ok', 'tcp ok', 'tls ok', 'greeting ok', 'clock ok', 'login ok'],
    ...['extensions ok', 'journal ok', 'broker warning'],
  ]);
  expect(sandbox.commands.map(({ command }) => command)).toEqual(['login', 'logout']);
  expect([sandbox.registrars['reg-a'], existsSync(state)]).toEqual(['pass-reg-a', false]);
});

test('names the step that fails on the way to the registry, and sends no password after that step', async () => {
  const { sandbox, diagnose } = await setUp();
  const ca = sandbox.certificate;
  const outdated = await clientCertificate(-1);
  const plain = await listen(
    createServer((socket) =>
      socket
        .on('error', () => undefined)
        .resume()
        .end('Go away\n'),
    ),
  );
  const expired = await listen(createTlsServer(outdated));

  expect(await diagnose({ port: await freePort() })).toMatchObject({
    tcp: finding('failed', /nothing listens/),
    login: { result: 'skipped' },
    journal: { result: 'ok' },
  });
  expect((await diagnose({ port: plain })).tls).toMatchObject(finding('failed', /plain text/));
  expect((await diagnose({ port: plain, tls: false })).greeting).toMatchObject(finding('failed', /no EPP port/));
  expect((await diagnose({ tls: {} })).tls).toMatchObject(finding('failed', /tls\.ca/));
  expect((await diagnose({ tls: { ca, servername: 'other.test' } })).tls).toMatchObject(
    finding('failed', /another name/),
  );
  expect((await diagnose({ port: expired, tls: { ca: outdated.cert } })).tls).toMatchObject(
    finding('failed', /out of date/),
  );
  expect(sandbox.commands).toEqual([]);
});

test('reports a client certificate that is missing, about to expire or expired', async () => {
  const own = await clientCertificate(5);
  const { diagnose } = await setUp({ registry: { clientCa: own.cert } });
  const failures = Object.values(await diagnose()).filter(({ result }) => result === 'failed');
  expect(failures).toMatchObject([finding('failed', /client certificate/)]);
  expect(await diagnose({ tls: { verify: false, ...own } })).toMatchObject({
    'client-certificate': finding('warning', /new one/),
    tls: finding('warning', /tls\.verify/),
    login: { result: 'ok' },
  });
  expect((await diagnose({ tls: await clientCertificate(-1) }))['client-certificate'].result).toBe('failed');
});

test('reports a wrong clock, an extension that is not offered, and a wrong password at the broker', async () => {
  const { stage, diagnose } = await setUp({ registry: { clockOffsetMs: 3_600_000 } });
  const url = Object.assign(new URL(stage.url), { password: 'hush-hush' }).href;
  const findings = await diagnose({ extensions: ['urn:example:none'] }, { rest: { rabbitmq: { url } } });
  expect(findings).toMatchObject({
    clock: { result: 'warning', detail: expect.stringContaining('ahead of') },
    extensions: finding('warning', /take them out/),
    broker: finding('failed', /user or password/),
  });
  expect(JSON.stringify(findings)).not.toContain('hush');
});

test('offers a wrong password once, however often it is run', async () => {
  const { sandbox, diagnose } = await setUp();
  const wrong = { password: 'not-the-one', newPassword: 'nor-this-one' };
  expect((await diagnose(wrong)).login).toMatchObject(finding('failed', /is wrong/));
  expect((await diagnose(wrong)).login).toMatchObject(finding('failed', /--retry-login/));
  expect(sandbox.sent('login')).toHaveLength(1);
  await diagnose(wrong, { retryLogin: true });
  expect([sandbox.sent('login').length, (await diagnose()).login.result]).toEqual([2, 'ok']);
});

test("honours the worker's wait after a refused password, also after a try with another password", async () => {
  const { sandbox, diagnose, state } = await setUp();
  const wrong = { password: 'not-the-one' };
  await startEngine(defer, sandbox, { folder: state, ...wrong }).untilState('down');
  await diagnose({ password: 'another-guess' });
  expect((await diagnose(wrong, { retryLogin: true })).login).toMatchObject(finding('failed', /SIGHUP/));
  expect(sandbox.sent('login')).toHaveLength(2);
});

test('uses the new password once the worker has changed to it', async () => {
  const { sandbox, diagnose, state } = await setUp();
  const change = { newPassword: 'the-next-one' };
  await startEngine(defer, sandbox, { folder: state, ...change }).untilState('up');
  expect((await diagnose(change)).login).toMatchObject({
    result: 'ok',
    detail: expect.stringContaining('newPassword'),
  });
});

test('does not log in when the journal, which records the wait after a refused password, cannot be read', async () => {
  const { sandbox, diagnose, state } = await setUp();
  mkdirSync(state);
  writeFileSync(join(state, 'ote-a.sqlite'), 'This is no database, though it is long enough to be read as one.');
  expect(await diagnose()).toMatchObject({ journal: finding('failed', /damaged/), login: { result: 'skipped' } });
  expect(sandbox.commands).toEqual([]);
});

test('the command explains a session limit that the supervisor has used up, and fails on any other', async () => {
  const { sandbox, serve, eppq, state } = await setUp({ registry: { sessionLimit: 1 } });
  const service = await serve().untilServing();
  await until(async () => (await findSupervisors({ directory: state }))[0]?.logins[0].sessions);
  const { code, stdout } = await eppq(['doctor']);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/login +warning .*\n.*running supervisor has 1 session/)]);

  await service.stop();
  sandbox.configure({ sessionLimit: 0 });
  const again = await eppq(['doctor', '--json']);
  const login = again.stdout
    .trim()
    .split('\n')
    .map(JSON.parse)
    .find(({ step }) => step === 'login');
  expect([again.code, login]).toMatchObject([1, finding('failed', /other clients/)]);
});
