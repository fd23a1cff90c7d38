import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { generate } from 'selfsigned';
import { LOCKOUT_MS } from '../../src/session/password-state';
import { temporaryFolder, useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();

describe('TLS', () => {
  test.each([
    ['an unknown CA', () => ({}), /self-signed.*tls\.ca.*tls\.verify/],
    ['another name', (ca) => ({ ca, servername: 'epp.example' }), /tls\.servername/],
  ])('%s is refused before any password is sent', async (_, tls, reason) => {
    const sandbox = await openSandbox(defer);
    const { untilState } = startEngine(defer, sandbox, { tls: tls(sandbox.certificate) });
    expect((await untilState('down')).reason).toMatch(reason);
    expect(sandbox.commands).toEqual([]);
  });

  test('verification can be turned off', async () => {
    const { call } = startEngine(defer, await openSandbox(defer), { tls: { verify: false, minVersion: 'TLSv1.3' } });
    expect((await call('hello')).data.svID).toBe('eppq sandbox');
  });

  test('a client certificate is presented, from files beside the configuration', async () => {
    const options = { keyType: 'ec', algorithm: 'sha256', extensions: [{ name: 'basicConstraints', cA: true }] };
    const { cert, private: key } = await generate([{ name: 'commonName', value: 'reg-a' }], options);
    const sandbox = await openSandbox(defer, { clientCa: cert });
    const folder = temporaryFolder(defer);
    writeFileSync(join(folder, 'client.pem'), `${cert}\n${key}`);

    const tls = { ca: sandbox.certificate, cert: 'client.pem', key: 'client.pem' };
    expect((await startEngine(defer, sandbox, { folder, tls }).call('hello')).outcome).toBe('done');
    expect((await startEngine(defer, sandbox, { as: 'b' }).untilState('down')).reason).toMatch(/client certificate/);
  });
});

describe('a refused password', () => {
  test('is tried once, by one session, and a restart does not try it again', async () => {
    const sandbox = await openSandbox(defer);
    const settings = { folder: temporaryFolder(defer), password: 'wrong-one', sessions: 3 };
    const first = startEngine(defer, sandbox, settings);
    expect((await first.untilState('down')).reason).toContain('2200');
    await sleep(700);
    await first.stop();

    const second = startEngine(defer, sandbox, settings);
    await second.untilState('down');
    expect(sandbox.sent('login')).toHaveLength(1);
    const { barredUntil } = await second.journal.readNote('password');
    expect(barredUntil - Date.now()).toBeGreaterThan(LOCKOUT_MS - 60_000);
    await second.stop();

    await startEngine(defer, sandbox, { folder: settings.folder }).untilState('up');
  });

  test('is tried again on a reload', async () => {
    const sandbox = await openSandbox(defer);
    sandbox.inject({ type: 'refuse-login', times: 1 });
    const { pool, untilState } = startEngine(defer, sandbox);
    await untilState('down');
    pool.retryNow();
    await untilState('up');
    expect(sandbox.sent('login')).toHaveLength(2);
  });

  test.each([2502, 2400])('is not assumed when the login fails with %d', async (code) => {
    const sandbox = await openSandbox(defer);
    sandbox.inject({ type: 'refuse-login', code, times: 1 });
    await startEngine(defer, sandbox).untilState('up');
    expect(sandbox.sent('login')).toHaveLength(2);
  });
});

test('hellos keep an idle session open', async () => {
  const sandbox = await openSandbox(defer, { idleTimeoutMs: 1000 });
  startEngine(defer, sandbox, { keepaliveMs: 100 });
  await until(() => sandbox.sent('hello').length > 12);
  expect(sandbox.sent('login')).toHaveLength(1);
});

test('a request waits through an outage', async () => {
  const sandbox = await openSandbox(defer);
  const { call, untilState } = startEngine(defer, sandbox);
  await untilState('up');
  sandbox.inject({ type: 'refuse-connection', times: 2 });
  sandbox.dropConnections();
  await untilState('down');
  expect((await call('checkDomain', { name: 'example.test' })).outcome).toBe('done');
});

test('stopping lets the command in flight finish, and logs out', async () => {
  const sandbox = await openSandbox(defer, { latencyMs: 100 });
  const { call, pool } = startEngine(defer, sandbox);
  const reply = call('createDomain', { name: 'example.test' });
  await until(() => sandbox.sent('createDomain')[0]);
  await pool.close();
  expect((await reply).resultCode).toBe(1000);
  expect(sandbox.commands.map(({ command }) => command)).toEqual(['login', 'createDomain', 'logout']);
});

test('debug logs hold frames, but no password or auth code in either direction', async () => {
  const { call, lines } = startEngine(defer, await openSandbox(defer), { newPassword: 'a-new-secret' });
  await call('createDomain', { name: 'example.test', authInfo: 'Top-Secret-1' });
  expect((await call('infoDomain', { name: 'example.test' })).data.authInfo).toBe('Top-Secret-1');
  expect(lines.join('')).toContain('domain:infData');
  expect(lines.join('')).not.toMatch(/pass-reg-a|a-new-secret|Top-Secret-1/);
});
