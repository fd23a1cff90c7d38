// Each test provokes a fault in a real TLS handshake, follows the advice, and must then be able to connect.
import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { spawnTethered, succeeds } from '../../../scripts/harness/processes';
import { until } from '../../../scripts/harness/until';
import { checkTcp } from '../../../src/admin/doctor/network';
import { checkClientCertificate, checkTls } from '../../../src/admin/doctor/tls';
import { loadConfig } from '../../../src/config/load';
import { openSocket } from '../../../src/session/socket';
import { temporaryFolder, useDefer } from '../../support/defer';

const defer = useDefer();
const folder = temporaryFolder(useDefer(afterAll));
const sh = (command) => execSync(command, { cwd: folder, stdio: 'pipe' });
const read = (name) => readFileSync(join(folder, name), 'utf8');

beforeAll(() => {
  const issue = (name, options, key = 'ec -pkeyopt ec_paramgen_curve:P-256') =>
    sh(
      `openssl req -x509 -newkey ${key} -nodes -days 400 -subj /CN=${name} -keyout ${name}.key -out ${name}.pem ${options}`,
    );
  const leaf = '-CA mid.pem -CAkey mid.key -addext basicConstraints=CA:false -addext subjectAltName=IP:127.0.0.1';
  issue('root', '');
  issue('mid', '-CA root.pem -CAkey root.key');
  issue('leaf', leaf, 'rsa:2048');
  issue('weak', leaf, 'rsa:768');
  issue('other', '');
  sh('cat leaf.pem mid.pem > chain.pem');
  const pack = 'openssl pkcs12 -export -in leaf.pem -inkey leaf.key -certfile mid.pem -passout pass:secret';
  sh(`${pack} -out modern.pfx && ${pack} -legacy -out client.pfx`);
});

async function startRegistry(options = {}) {
  const server = createServer({ cert: read('chain.pem'), key: read('leaf.key'), ...options }, (socket) =>
    socket.on('error', () => undefined).resume(),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => void server.close());
  return Object.assign(server, { port: server.address().port });
}

function loginWith(port, tls) {
  const file = join(folder, 'eppq.json');
  const login = { host: '127.0.0.1', port, login: 'reg-a', password: 'pass-reg-a', tls: { ca: 'root.pem', ...tls } };
  writeFileSync(file, JSON.stringify({ http: { port: 3000 }, registries: { a: login } }));
  return loadConfig({ file, env: {} }).logins[0];
}

/**
 * Resolves with the doctor's advice, or with `undefined` if it connects. The worker's socket must get the same result.
 */
async function adviceFor(port, tls) {
  const login = loginWith(port, tls);
  const { socket, result, cause } = await checkTls((await checkTcp(login)).socket, login, login.tls);
  socket?.destroy();
  const opening = openSocket(login, 5000, new AbortController().signal);
  if (result === 'failed') await expect(opening).rejects.toThrow(cause);
  else (await opening).destroy();
  return cause;
}

/** The settings that the advice names, as in `set tls.minVersion to "TLSv1"`. */
const settingsIn = (advice) =>
  Object.fromEntries(
    [...advice.matchAll(/tls\.(\w+) to ("[^"]*"|true)/g)].map(([, key, value]) => [key, JSON.parse(value)]),
  );

function configErrorFor(tls) {
  try {
    return void loginWith(700, tls);
  } catch ({ message }) {
    return message;
  }
}

test('an intermediate certificate in ca is trusted, and an unrelated one is not', async () => {
  for (const cert of ['chain.pem', 'leaf.pem']) {
    const { port } = await startRegistry({ cert: read(cert) });
    expect(await adviceFor(port, { ca: 'mid.pem' })).toBeUndefined();
    expect(await adviceFor(port, { ca: 'other.pem' })).toMatch(/tls\.ca/);
  }
});

test('an intermediate certificate that comes in a pfx is not trusted, so ca then needs the root', async () => {
  const { port } = await startRegistry();
  const own = { pfx: 'modern.pfx', passphrase: 'secret' };
  expect(await adviceFor(port, { ...own, ca: 'other.pem' })).toMatch(/tls\.ca/);
  expect(await adviceFor(port, { ...own, ca: 'mid.pem' })).toMatch(/add the root that issued it to tls\.ca/);
  expect(await adviceFor(port, { ...own, ca: ['mid.pem', 'root.pem'] })).toBeUndefined();
});

test('a legacy pfx is converted by the command in the message', async () => {
  expect(configErrorFor({ pfx: 'client.pfx', passphrase: 'wrong' })).toMatch(/passphrase is wrong/);
  const [, command, file] = /`(openssl .*)`, and give (\S+) as tls\.cert and tls\.key/.exec(
    configErrorFor({ pfx: 'client.pfx', passphrase: 'secret' }),
  );
  sh(`${command} -passin pass:secret`);
  const server = await startRegistry({ maxVersion: 'TLSv1.2', requestCert: true, ca: read('root.pem') });
  const accepted = once(server, 'secureConnection');
  expect(await adviceFor(server.port, { cert: file, key: file })).toBeUndefined();
  expect((await accepted)[0].authorized).toBe(true);
});

test('a weak client certificate loads with the setting in the message', () => {
  const own = { cert: 'weak.pem', key: 'weak.key' };
  expect(checkClientCertificate(loginWith(700, { ...own, ...settingsIn(configErrorFor(own)) })).result).toBe('ok');
});

test.each(['TLSv1', 'TLSv1.1'])('a registry that has only %s', async (version) => {
  const { port } = await startRegistry({ minVersion: version, maxVersion: version, ciphers: 'DEFAULT@SECLEVEL=0' });
  for (const tried of [{}, { minVersion: version }])
    expect(await adviceFor(port, { ...tried, ...settingsIn(await adviceFor(port, tried)) })).toBeUndefined();
});

const hasGnuTls = succeeds('python3', '-c', 'import ctypes; ctypes.CDLL("libgnutls.so.30")');

(hasGnuTls ? test : test.skip).each(['1.2', '1.0'])(
  'a registry with TLS %s and without secure renegotiation',
  async (version) => {
    const command = ['python3', join(__dirname, 'legacy-server.py'), 'chain.pem', 'leaf.key', version];
    const server = spawnTethered(command, { env: process.env, cwd: folder });
    defer(() => server.end('SIGKILL'));
    const port = await until(() => Number(server.output()));
    const tls = version === '1.0' ? settingsIn(await adviceFor(port, {})) : {};
    const advice = await adviceFor(port, tls);
    expect(advice).toMatch(/legacyRenegotiation/);
    expect(await adviceFor(port, { ...tls, ...settingsIn(advice) })).toBeUndefined();
  },
);
