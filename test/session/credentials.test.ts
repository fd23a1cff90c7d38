import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { generate } from 'selfsigned';
import { loginSchema } from '../../src/config/login';
import { withCatalog } from '../../src/config/platform';
import { startSandbox } from '../../src/sandbox';
import { certificateExpiry, watchCertificate } from '../../src/session/certificate';
import { encodeFrame, FrameDecoder } from '../../src/session/framing';
import { SessionPool } from '../../src/session/session-pool';
import { EPP, own } from '../epp/answers';
import { URIS } from '../support/catalog';

const [OLD, NEW] = ['pass-reg-a', 'a-new-password'];
const DAY_MS = 86_400_000;

let lines, stored, cleanUps;
const log = {
  ...Object.fromEntries(
    ['debug', 'info', 'warn', 'error'].map((level) => [
      level,
      (...parts) => lines.push(`${level} ${JSON.stringify(parts)}`),
    ]),
  ),
  isLevelEnabled: () => true,
};
const notes = {
  read: async (name) => stored.get(name),
  write: async (name, value) => void stored.set(name, structuredClone(value)),
};
const loggedAt = (level) => lines.filter((line) => line.startsWith(level));

beforeEach(() => void ([lines, stored, cleanUps] = [[], new Map(), []]));
afterEach(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

function start(keys) {
  const settings = loginSchema('one', { directory: '.', env: {} }).parse({
    host: '127.0.0.1',
    login: 'reg-a',
    password: OLD,
    newPassword: NEW,
    ...keys,
  });
  const pool = new SessionPool(withCatalog(settings), notes, log);
  cleanUps.push(() => pool.close());
  pool.open();
  return pool;
}

async function untilStates(pool, ...states) {
  for (const state of states) while (pool.state.name !== state) await once(pool, 'state');
}

describe('newPassword', () => {
  let sandbox;
  const connect = (keys = {}) => start({ port: sandbox.port, tls: { ca: sandbox.certificate }, ...keys });
  const refusals = () => loggedAt('debug').filter((line) => line.includes('code=\\"2200')).length;

  beforeEach(async () => {
    sandbox = await startSandbox();
    cleanUps.push(() => sandbox.close());
  });
  afterEach(() => expect(lines.join()).not.toMatch(new RegExp(`${OLD}|${NEW}`)));

  test('is set once, and serves after a reconnection and a restart with no failed login', async () => {
    const pool = connect();
    await untilStates(pool, 'up');
    expect(sandbox.registrars['reg-a']).toBe(NEW);
    sandbox.dropConnections();
    await untilStates(pool, 'connecting', 'up');
    await pool.close();
    await untilStates(connect(), 'up');
    expect([loggedAt('debug').filter((line) => line.includes('<newPW>')).length, refusals()]).toEqual([1, 0]);
  });

  test.each([
    ['hang-up-after', NEW, 0],
    ['hang-up-before', OLD, 1],
  ])('survives a %s and then a restart', async (type, meanwhile, expected) => {
    sandbox.inject({ type, command: 'login' });
    const pool = connect();
    await untilStates(pool, 'down');
    await pool.close();
    expect(sandbox.registrars['reg-a']).toBe(meanwhile);
    await untilStates(connect(), 'up');
    expect([sandbox.registrars['reg-a'], refusals()]).toEqual([NEW, expected]);
  });

  test('survives a lost answer without a restart', async () => {
    sandbox.inject({ type: 'hang-up-after', command: 'login' });
    await untilStates(connect(), 'down', 'up');
    expect([sandbox.registrars['reg-a'], refusals()]).toEqual([NEW, 0]);
  });

  test('survives the loss of the notes', async () => {
    const pool = connect();
    await untilStates(pool, 'up');
    await pool.close();
    stored.clear();
    await untilStates(connect(), 'up');
    expect(refusals()).toBe(1);
  });

  test('that the registry will not take leaves the login working', async () => {
    await untilStates(connect({ newPassword: 'tiny' }), 'up');
    expect(sandbox.registrars['reg-a']).toBe(OLD);
    expect(loggedAt('error')).toEqual([expect.stringContaining('newPassword was not accepted')]);
  });
});

test("a registry's security events are logged, and the old password stays if it rejects the new one", async () => {
  const greeting =
    `<greeting><svcMenu><objURI>${URIS.domain}</objURI>` +
    `<svcExtension><extURI>${URIS.loginSec}</extURI></svcExtension></svcMenu></greeting>`;
  const response = (code, event) =>
    `<response><result code="${code}"/><extension>${own('loginSec', 'loginSecData', event)}</extension></response>`;
  const server = createServer((socket) => {
    const send = (inner) => socket.write(encodeFrame(`<epp xmlns="${EPP}">${inner}</epp>`));
    const decoder = new FrameDecoder();
    socket.on('error', () => undefined);
    socket.on('data', (chunk) => {
      for (const frame of decoder.push(chunk)) {
        if (frame.includes('<newPW>')) send(response(2200, `<event type="newPW" level="error">${NEW} is weak</event>`));
        else send(response(1000, '<event type="password" level="warning" exDate="2031-01-01T00:00:00Z">Soon</event>'));
      }
    });
    send(greeting);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanUps.push(() => server.close());

  await untilStates(start({ port: server.address().port, tls: false, profile: 'hexonet' }), 'up');
  expect(loggedAt('error')).toEqual([
    expect.stringContaining('newPW, ******** is weak'),
    expect.stringContaining('the old password stays'),
  ]);
  expect(loggedAt('warn')).toEqual([
    expect.stringContaining('password, expiry 2031-01-01T00:00:00.000Z, Soon'),
    expect.stringContaining('keyvalue'),
  ]);
  expect(lines.join()).not.toContain(NEW);
});

describe('a client certificate', () => {
  async function certificateValidFor(days) {
    const notAfterDate = new Date(Math.floor((Date.now() + days * DAY_MS) / 1000) * 1000);
    const made = await generate([{ name: 'commonName', value: 'client' }], {
      keyType: 'ec',
      notBeforeDate: new Date(Date.now() - 9 * DAY_MS),
      notAfterDate,
    });
    return { tls: { cert: made.cert, key: made.private }, notAfterDate };
  }

  test('causes a daily warning from 30 days before its expiry, with no new login', async () => {
    const endpoint = await certificateValidFor(31.5);
    const stop = new AbortController();
    jest.useFakeTimers();
    cleanUps.push(() => jest.useRealTimers());
    const watching = watchCertificate(endpoint, log, stop.signal);
    await jest.advanceTimersByTimeAsync(DAY_MS);
    expect(lines).toEqual([]);
    await jest.advanceTimersByTimeAsync(31 * DAY_MS);
    stop.abort();
    await watching;
    expect(loggedAt('warn')).toHaveLength(30);
    expect([lines[0], lines.at(-1)]).toEqual([
      expect.stringContaining('within 30 day'),
      expect.stringMatching(/^error.*has expired/),
    ]);
  });

  (spawnSync('openssl', ['version']).error ? test.skip : test)('is read from a PKCS#12 file too', async () => {
    const { tls, notAfterDate } = await certificateValidFor(5);
    const file = join(mkdtempSync(join(tmpdir(), 'eppq-pfx-')), 'both.pem');
    cleanUps.push(() => rmSync(dirname(file), { recursive: true }));
    writeFileSync(file, `${tls.key}\n${tls.cert}`);
    const pfx = spawnSync('openssl', ['pkcs12', '-export', '-in', file, '-passout', 'pass:phrase']).stdout;
    expect(certificateExpiry({ tls: { pfx, passphrase: 'phrase' } })).toEqual(notAfterDate);
    expect(certificateExpiry({ tls: { verify: true } })).toBeUndefined();
  });
});
