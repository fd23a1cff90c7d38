import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { EVERYTHING, logIn, open, useSandboxes } from './client';
import { useDirectory } from './directory';
import { auth, contact, DAY_MS, domain, login, paying, restore, uri } from './frames';

const start = useSandboxes();
const path = useDirectory();
const NAME = 'example.test';

const children = [];
afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

function run(...flags) {
  const child = spawn(process.execPath, ['dist/src/cli/main.js', 'sandbox', ...flags], {
    cwd: join(__dirname, '../..'),
  });
  children.push(child);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]).then(([[code], stderr]) => ({ code, stderr }));
  const line = async () => (await lines.next()).value;
  const control = async (request) => {
    child.stdin.write(`${typeof request === 'string' ? request : JSON.stringify(request)}\n`);
    return JSON.parse(await line());
  };
  const result = async (action, rest = {}) => {
    const answer = await control({ action, ...rest });
    expect(answer).toMatchObject({ ok: true });
    return answer.result;
  };
  return { child, ended, line, control, result };
}

/** What a client needs, taken from the files that the command wrote. */
function target() {
  const logins = Object.values(JSON.parse(readFileSync(path('eppq.json'), 'utf8')).registries);
  const [{ host, port, tls }] = logins;
  const registrars = Object.fromEntries(logins.map(({ login, password }) => [login, password]));
  return { host, port, registrars, certificate: readFileSync(path(tls.ca), 'utf8') };
}

test('the control channel steers and inspects the registry, and SIGTERM ends it cleanly', async () => {
  const { child, ended, line, control, result } = run('--port', '0', '--write-config', path('eppq.json'), '-j');
  expect(JSON.parse(await line())).toEqual({
    host: '127.0.0.1',
    port: target().port,
    registrars: ['reg-a', 'reg-b'],
    tlds: ['test'],
    config: path('eppq.json'),
  });
  const [a, b] = [await logIn(target()), await logIn(target(), 'reg-b')];

  await result('inject', { fault: { type: 'fail-before', times: 'always' } });
  expect([await a.code(domain.create(NAME)), await a.code(domain.create(NAME))]).toEqual([2400, 2400]);
  await result('clearFaults');
  await a.must(domain.create(NAME));
  await b.must(domain.transfer('request', NAME, auth()));
  await result('configure', { settings: { clockOffsetMs: 6 * 86_400_000 } });

  expect(await result('ledger')).toMatchObject([{ operation: 'create' }, { operation: 'transfer' }]);
  expect(await result('history')).toMatchObject([{ command: 'createDomain' }, { command: 'transferDomain' }]);
  expect(await result('notices', { registrar: 'reg-b' })).toMatchObject([{ trStatus: 'serverApproved' }]);
  const shown = await result('domain', { name: NAME });
  expect([shown.sponsor, shown.authInfo]).toEqual(['reg-b', undefined]);
  expect(await result('domain', { name: 'absent.test' })).toBeNull();

  for (const [request, error] of [
    ['{', /one JSON object/],
    ['null', /invalid request/],
    [{ action: 'explode' }, /action/],
    [{ action: 'configure', settings: { latencyMs: 'slow' } }, /latencyMs/],
    [{ action: 'inject', fault: {} }, /invalid fault/],
    [{ action: 'sessions', registrar: 'reg-z' }, /there are: reg-a, reg-b/],
    [{ action: 'setPrices', prices: { renew: 9.5 } }, /prices: renew: expected an amount/],
    [{ action: 'setPremium', name: 'a b', prices: '1' }, /invalid name: expected a name/],
    [{ action: 'setBalance', registrar: 'reg-a', balance: '1,50' }, /invalid balance: expected an amount/],
    [{ action: 'decide', name: NAME, approved: true }, /has no pending create/],
  ]) {
    expect(await control(request)).toEqual({ ok: false, error: expect.stringMatching(error) });
  }

  await result('dropConnections', { registrar: 'reg-a' });
  expect([await a.next(), await result('sessions')]).toEqual([undefined, 1]);
  child.kill('SIGTERM');
  expect([await ended, await b.next()]).toEqual([{ code: 0, stderr: '' }, undefined]);
});

test('flags shape the registry, which outlives its standard input and ends on SIGINT', async () => {
  const flags = `--port 0 --registrar one:pass:one --registrar two:pass-two --tld example --tld co.example --latency 20
    --session-limit 1 --auto-approve 3600000 --clock-offset -864000000 --ignore-cur-exp-date --no-host-objects`;
  const { child, ended, line } = run(...flags.split(/\s+/), '--write-config', path('eppq.json'));
  child.stdin.end();
  expect(await line()).toBe(
    `Sandbox registry listening on 127.0.0.1:${target().port} for one, two; configuration in ${path('eppq.json')}`,
  );
  const options = { objects: ['domain'] };
  const [one, two] = [await logIn(target(), 'one', options), await logIn(target(), 'two', options)];

  expect(one.greeting.texts('objURI')).not.toContain(uri('host'));
  expect(Math.round((Date.now() - Date.parse(one.greeting.text('svDate'))) / 86_400_000)).toBe(10);
  expect(await (await open(target())).code(login('one', 'pass:one', options))).toBe(2502);
  const sent = performance.now();
  await one.must(domain.create('a.example'), domain.create('a.co.example'), domain.renew('a.example', '2001-01-01'));
  expect(performance.now() - sent).toBeGreaterThanOrEqual(60);
  const asked = await two.send(domain.transfer('request', 'a.example', auth()));
  expect(Date.parse(asked.text('acDate')) - Date.parse(asked.text('reDate'))).toBe(3_600_000);

  child.kill('SIGINT');
  expect(await ended).toEqual({ code: 0, stderr: '' });
});

test('flags and the control channel set prices, funds and the life of a domain', async () => {
  const flags = `--port 0 --currency EUR --price 10 --price restore=55 --premium gold*=200 --premium gold*=create=300
    --premium premium*=none --balance reg-a=400 --low-balance 90 --pending slow* --pending-create ${DAY_MS} --deny-pending
    --grace ${DAY_MS} --redemption ${DAY_MS} --restore-report ${DAY_MS} --pending-delete ${DAY_MS} --password-expiry 2001-01-01`;
  const { line, result } = run(...flags.split(/\s+/), '--write-config', path('eppq.json'));
  await line();
  expect(await (await open(target())).code(login('reg-a', 'pass-reg-a'))).toBe(2200);
  const a = await logIn(target(), 'reg-a', { ...EVERYTHING, newPW: 'changed-1' });
  const rgpStatusOn = async (day) => {
    await result('configure', { settings: { clockOffsetMs: day * DAY_MS } });
    return (await result('domain', { name: 'premium.test' }))?.rgpStatus;
  };

  await a.must(domain.create('gold.test') + paying('create', '300', 'EUR'), domain.create('premium.test'));
  await result('setPrices', { prices: { create: '11' } });
  await result('setPremium', { name: 'slow-2.test', prices: '20' });
  await a.must(domain.create('slow-1.test'), domain.create('slow-2.test') + paying('create', '20', 'EUR'));
  await result('decide', { name: 'slow-2.test', approved: true });
  expect([await rgpStatusOn(0), await rgpStatusOn(1)]).toEqual([['addPeriod'], []]);
  await a.must(domain.delete('premium.test'), restore('premium.test', 'request'));
  expect([await rgpStatusOn(2.5), await rgpStatusOn(3.5)]).toEqual([['pendingDelete'], undefined]);

  const amounts = (await result('ledger')).map(({ amount }) => amount);
  expect(amounts).toEqual(['300.00', '10.00', '11.00', '20.00', '-11.00', '55.00']);
  expect((await result('notices', { registrar: 'reg-a' }))[0].balance).toBe('90.00');
  expect(await result('balance', { registrar: 'reg-a' })).toBe('15.00');
  await result('setBalance', { registrar: 'reg-a', balance: '0' });
  expect(await a.code(domain.create(NAME))).toBe(2104);
});

test('flags make the registry lag and misreport, and the control channel renews a domain', async () => {
  const flags = `--port 0 --read-lag ${DAY_MS} --object-clock-offset -${10 * DAY_MS} --hide-auth-info --dates-to-the-day
    --info-needs-auth-info --assign-contact-ids`;
  const { line, result } = run(...flags.split(/\s+/), '--write-config', path('eppq.json'));
  await line();
  const [a, b] = [await logIn(target()), await logIn(target(), 'reg-b')];
  const crDate = (await a.send(domain.create(NAME))).text('crDate');
  expect(Date.now() - Date.parse(crDate)).toBeGreaterThanOrEqual(10 * DAY_MS);
  expect([await a.code(domain.info(NAME)), (await a.send(contact.create('holder1'))).text('id')]).toEqual([
    2303,
    expect.stringMatching(/^C/),
  ]);

  await result('setExpiry', { name: NAME, date: '2030-01-31T12:00:00Z' });
  await result('autoRenew', { name: NAME });
  await result('configure', { settings: { readLagMs: 0 } });
  const info = await a.send(domain.info(NAME));
  expect([info.text('exDate'), info.text('pw'), await b.code(domain.info(NAME))]).toEqual([
    '2031-01-31T00:00:00.000Z',
    undefined,
    2201,
  ]);
});

test('--idle-timeout closes a silent connection', async () => {
  await run('--port', '0', '--idle-timeout', '20', '--write-config', path('eppq.json')).line();
  const client = await open(target());
  expect([client.greeting.text('svID'), await client.next()]).toEqual(['eppq sandbox', undefined]);
});

test.each([
  ['a bad number', () => ['--port', '0', '--latency', 'soon'], '--latency takes a whole number from 0, not "soon"'],
  ['a balance of nobody', () => ['--port', '0', '--balance', '100'], '--balance takes ID=AMOUNT'],
  ['a client CA that is none', () => ['--port', '0', '--client-ca', __filename], 'expected a certificate in PEM form'],
  ['a port in use', async () => ['--port', String((await start()).port)], 'is in use; name another with --port'],
  ['a configuration path that is a directory', () => ['--port', '0', '--write-config', path('.')], 'EISDIR'],
])('%s exits 2 with one line', async (_, flags, message) => {
  const { code, stderr } = await run(...(await flags())).ended;
  expect([code, stderr.trimEnd().split('\n')]).toEqual([2, [expect.stringContaining(message)]]);
});
