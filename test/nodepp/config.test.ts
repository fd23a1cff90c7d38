import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig, readConfig } from '../../src/config/load';
import { withNodepp } from '../../src/nodepp/sources';
import { URIS } from '../support/catalog';
import { temporaryFolder, useDefer } from '../support/defer';

const defer = useDefer();

const login = {
  ...{ ssl: true, host: 'epp.example', port: 1700, login: 'reg-a', password: 'pass-reg-a', key: '', cert: '' },
  services: ['domain', 'contact'],
  extensions: ['dnssec', 'other'],
  extensionClasses: [
    { extension: 'dnssec', className: 'SecDnsExtension' },
    { extension: 'own', className: 'HomeMadeExtension' },
  ],
  namespaces: {
    epp: { xmlns: URIS.epp },
    domain: { xmlns: 'urn:example:domain' },
    dnssec: { xmlns: URIS.secDNS },
    other: { xmlns: 'urn:example:other' },
  },
};
const connection = {
  host: 'mq.example',
  port: 5671,
  login: 'me',
  password: 'p@ss/word',
  vhost: '/epp',
  noDelay: true,
  ssl: { enabled: true },
};

function save(content) {
  const file = join(temporaryFolder(defer), 'file');
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
  return file;
}

function load(config, { env = {}, flags = {}, logins = undefined } = {}) {
  const notes = [];
  const sources = withNodepp({ file: save(config), env, logins }, flags, (note) => notes.push(note));
  return { ...loadConfig(sources), notes, sources };
}

test.each(['app-config', 'registries'])('logins under %s are read as they are', (key) => {
  const { logins, rabbitmq, http, notes } = load({
    [key]: { 'co.uk': { ...login, colour: 'blue' } },
    rabbitmq: { connection },
    whitelisted_ips: [],
  });
  expect(logins).toMatchObject([
    {
      ...{ name: 'co.uk', port: 1700, tls: { verify: true }, poll: false, replyFormat: 'nodepp' },
      objects: [URIS.domain, URIS.contact],
      extensions: [URIS.secDNS, 'urn:example:other'],
      namespaces: { [URIS.domain]: 'urn:example:domain' },
      nodepp: { lenient: true, extensions: { dnssec: 'secDNS' } },
    },
  ]);
  expect([rabbitmq.url, http.port]).toEqual(['amqps://me:p%40ss%2Fword@mq.example:5671/%2Fepp', undefined]);
  expect(notes.join('\n')).toMatch(/HomeMadeExtension[^]*rabbitmq\.noDelay[^]*co\.uk\.colour/);
});

test('with no broker it is a web service, on loopback unless there is a whitelist', () => {
  const config = { 'app-config': { a: login } };
  expect(load(config).http).toMatchObject({ host: '127.0.0.1', port: 3000 });
  expect(load({ ...config, whitelisted_ips: ['192.0.2.7'] }, { flags: { listen: '8080' } }).http).toMatchObject({
    host: '0.0.0.0',
    port: 8080,
    allowIps: ['192.0.2.7'],
  });
});

test('flags override the variables of nodepp, which override its file', () => {
  const env = {
    ...{ RABBITMQ_HOST: 'env.example', RABBIT_PORT: '5673', RABBITMQ_DEFAULT_VHOST: '/' },
    ...{ RABBITMQ_DEFAULT_USER_FILE: save('env-user\n'), RABBITMQ_DEFAULT_PASS_FILE: save('env-pass\n') },
    ...{ EPP_LOGIN_FILE: save('env-reg\n'), EPP_PASSWORD_FILE: save('env-secret\n') },
  };
  const config = { 'app-config': { a: login }, rabbitmq: { connection: { ...connection, ssl: false } } };
  expect(load(config, { env })).toMatchObject({
    rabbitmq: { url: 'amqp://env-user:env-pass@env.example:5673/%2F' },
    logins: [{ login: 'env-reg', password: 'env-secret' }],
  });
  const flags = {
    rabbithost: '::1',
    rabbitport: '1',
    rabbitlogin: 'u',
    rabbitpassword: 'p',
    vhost: 'v',
    epp_login: 'flag-reg',
    epp_password: 'flag-secret',
  };
  expect(load(config, { env, flags })).toMatchObject({
    rabbitmq: { url: 'amqp://u:p@[::1]:1/v' },
    logins: [{ login: 'flag-reg', password: 'flag-secret' }],
  });
});

test("one account's password file is not tried on the other logins", () => {
  const config = { 'app-config': { a: login, b: login } };
  const env = { EPP_PASSWORD_FILE: save('env-secret') };
  expect(load(config, { env }).logins.map(({ password }) => password)).toEqual(['pass-reg-a', 'pass-reg-a']);
  expect(load(config, { env, logins: ['b'] }).logins).toMatchObject([{ password: 'env-secret' }]);
});

test('-a gives the logins as text', () => {
  expect(load({}, { flags: { appConfig: JSON.stringify({ a: login }) } }).logins).toMatchObject([
    { name: 'a', poll: false },
  ]);
});

test('a file of our own stays strict, and ignores the variables of nodepp', () => {
  const ours = { host: 'epp.example', login: 'reg-a', password: 'pass-reg-a' };
  expect(load({ registries: { a: ours } }, { env: { RABBITMQ_HOST: 'mq' } }).rabbitmq).toBeUndefined();
  expect(() => load({ registries: { a: { ...ours, noDelay: true } } })).toThrow('noDelay is not a known field');
  expect(() => load({ registries: { a: ours, b: { ...ours, ssl: true } } })).toThrow('b.ssl is not a known field');
});

test('the migrated configuration is in our form, and means the same', () => {
  const { sources, notes, ...theirs } = load({
    'app-config': { a: { ...login, tls: { verify: false } } },
    rabbitmq: { connection },
  });
  const migrated = loadConfig({ file: save(readConfig(sources)), env: {} });
  expect({ ...migrated, journal: null }).toEqual({ ...theirs, journal: null });
  expect(migrated.logins[0].tls.verify).toBe(false);
});

test('a misspelt restriction is not ignored', () => {
  expect(() => load({ 'app-config': { a: { ...login, alow: 'read' } } })).toThrow('did you mean "allow"');
});
