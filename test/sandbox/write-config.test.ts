import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { UsageError, writeConfig } from '../../src/sandbox';
import { open, useSandboxes } from './client';
import { useDirectory } from './directory';
import { login } from './frames';

const start = useSandboxes();
const path = useDirectory();
const read = (name) => readFileSync(path(name), 'utf8');

afterEach(() => jest.restoreAllMocks());

test('the file is private, and holds everything needed to log in', async () => {
  writeConfig(await start(), path('new/eppq.json'));
  const { registries } = JSON.parse(read('new/eppq.json'));

  expect(statSync(path('new/eppq.json')).mode & 0o777).toBe(0o600);
  expect(registries).toMatchObject({
    'ote-a': { login: 'reg-a', environment: 'ote', tlds: ['test'] },
    'ote-b': { login: 'reg-b', environment: 'ote', tlds: ['test'] },
  });
  for (const { host, port, tls, login: id, password } of Object.values(registries)) {
    const client = await open({ host, port, certificate: read(`new/${tls.ca}`) });
    expect(await client.code(login(id, password))).toBe(1000);
  }
});

test.each([undefined, 8000])("the logins get the sandbox's readLagMs of %s", async (readLagMs) => {
  writeConfig(await start({ readLagMs }), path('eppq.json'));
  const logins = Object.values(JSON.parse(read('eppq.json')).registries);
  expect(logins).toMatchObject([{ readLagMs: readLagMs ?? 0 }, { readLagMs: readLagMs ?? 0 }]);
});

test('the broker is that of the environment, or else a local one', async () => {
  const sandbox = await start();
  const brokerWith = (env) => {
    jest.replaceProperty(process, 'env', env);
    writeConfig(sandbox, path('eppq.json'));
    return JSON.parse(read('eppq.json')).rabbitmq.url;
  };
  expect(brokerWith({ EPPQ_AMQP_URL: 'amqp://broker.example' })).toBe('amqp://broker.example');
  expect(brokerWith({})).toBe('amqp://guest:guest@localhost');
});

test("a later sandbox replaces an earlier one's files, unless they were edited", async () => {
  const [earlier, later] = [await start(), await start()];
  writeConfig(earlier, path('eppq.json'));
  writeConfig(later, path('eppq.json'));
  expect(JSON.parse(read('eppq.json')).registries['ote-a'].port).toBe(later.port);

  appendFileSync(path('eppq.json'), '// mine\n');
  expect(() => writeConfig(earlier, path('eppq.json'))).toThrow(UsageError);
  expect(read('eppq.json')).toContain('// mine');
  expect(read('eppq.sandbox.pem')).toContain(later.certificate.trimEnd());
});

test.each([
  ['eppq.json', 'eppq.sandbox.pem'],
  ['eppq.sandbox.pem', 'eppq.json'],
])("a user's own %s is left alone, and no %s is written", async (own, other) => {
  const sandbox = await start();
  writeFileSync(path(own), 'mine');
  expect(() => writeConfig(sandbox, path('eppq.json'))).toThrow(`${path(own)} was not written by the sandbox`);
  expect([read(own), existsSync(path(other))]).toEqual(['mine', false]);
});
