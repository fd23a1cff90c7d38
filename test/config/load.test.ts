import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../../scripts/harness/paths';
import { withDotEnv } from '../../src/config/environment';
import { loadConfig, loadService } from '../../src/config/load';
import { temporaryFolder, useDefer } from '../support/defer';

const defer = useDefer();
const login = { host: 'epp.example', login: 'reg-a', password: 'Zoë-secret' };

function save(content, others = {}) {
  const folder = temporaryFolder(defer);
  for (const [name, text] of Object.entries(others)) writeFileSync(join(folder, name), text);
  const file = join(folder, 'eppq.json');
  writeFileSync(file, typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return file;
}

const load = (content, sources = {}) => loadConfig({ file: save(content), env: {}, ...sources });

function errorMessageOf(work) {
  try {
    return work();
  } catch (error) {
    return error.message;
  }
}

test('a login needs a host, an id and a password; the rest has defaults', () => {
  const file = save({ rabbitmq: {}, registries: { a: login } });
  expect(loadConfig({ file, env: {} })).toMatchObject({
    rabbitmq: { url: 'amqp://guest:guest@localhost', exchange: 'epp' },
    events: { queue: true },
    journal: { directory: join(file, '../state'), retentionDays: 30 },
    logins: [
      {
        ...{ name: 'a', port: 700, tls: { verify: true }, registrarId: 'reg-a', environment: 'production' },
        ...{ sessions: 1, pipeline: 1, maxCheckNames: 5, commandTimeoutMs: 30_000, keepaliveMs: 60_000 },
        ...{ settleDelayMs: 2000, resend: true, unknownAfterMs: 92_000, poll: { intervalMs: 30_000 } },
      },
    ],
  });
});

test('the example loads, with its second login uncommented too', () => {
  const text = readFileSync(join(projectRoot, 'config/eppq.example.json'), 'utf8');
  const env = { OTE_PASSWORD: 'from-env' };
  expect(load(text, { env }).logins).toMatchObject([{ name: 'ote', password: 'from-env' }]);
  const whole = text.replace(/^ {4}\/\/ (?=[,} ])/gm, '');
  const faults = errorMessageOf(() => load(whole, { env }))
    .split('\n')
    .slice(1);
  expect(faults).toEqual(Array(3).fill(expect.stringMatching(/registries\.live\..* no such file/)));
});

test('flags beat the environment, which beats the file', () => {
  const config = { log: { level: 'warn', json: true }, rabbitmq: { exchange: 'mine' }, registries: { a: login } };
  const env = { EPPQ_LOG_LEVEL: 'error', EPPQ_LOG_JSON: '0', EPPQ_AMQP_URL: 'amqp://broker.example' };
  expect(load(config, { env, overrides: { 'log.level': 'debug' }, connection: { port: '7700' } })).toMatchObject({
    log: { level: 'debug', json: false },
    rabbitmq: { url: 'amqp://broker.example', exchange: 'mine' },
    logins: [{ port: 7700 }],
  });
});

test('a secret may be in a file, and a login may have a dot in its name', () => {
  const config = { registries: { 'co.uk': { ...login, password: { file: 'pw.txt' } } } };
  const file = save(config, { 'pw.txt': '\ufeff two words \r\n  \r\n' });
  expect(loadConfig({ file, env: {} }).logins).toMatchObject([{ name: 'co.uk', password: ' two words ' }]);
});

test('a login may serve hundreds of suffixes', () => {
  const tlds = Array.from({ length: 300 }, (_, n) => `zone${n}.test`);
  expect(load({ registries: { a: { ...login, tlds } } }).logins).toMatchObject([{ tlds }]);
});

test.each([
  ['sslmode=require', 'verify-full'],
  ['sslmode=no-verify', 'no-verify'],
  ['sslmode=require&uselibpqcompat=true', 'require'],
])('%s in journal.url is %s, whatever the version of pg', (query, mode) => {
  const { journal } = load({ journal: { url: `postgres://db.example/eppq?${query}` }, registries: { a: login } });
  expect(new URL(journal.url).searchParams.get('sslmode')).toBe(mode);
});

test('the broker may be a list of nodes, and the journal a database with files beside the configuration', () => {
  const url = ['amqp://one.example', 'amqp://two.example'];
  const journal = { url: 'postgres://eppq:pw@db.example/eppq?sslrootcert=ca.pem' };
  const file = save({ rabbitmq: { url }, journal, registries: { a: login } }, { 'ca.pem': '' });
  const config = loadConfig({ file, env: {} });
  expect(config.rabbitmq.url).toEqual(url);
  expect(new URL(config.journal.url).searchParams.get('sslrootcert')).toBe(join(file, '../ca.pem'));
  const env = { EPPQ_AMQP_URL: JSON.stringify(url.toReversed()) };
  expect(loadConfig({ file, env }).rabbitmq.url).toEqual(url.toReversed());
});

test.each([
  ['mysql://eppq:secret@db/eppq', 'must look like postgres://'],
  ['postgres://eppq:12/secret@db/eppq', 'percent-encoded'],
  ['postgres://eppq:secret@one,two/eppq', 'with one host'],
  ['postgres://eppq:secret%e9@db/eppq', 'percent-encoded'],
  ['postgres://eppq:secret%@db/eppq', 'percent-encoded'],
  ['host=db password=secret', 'must look like postgres://'],
  ['postgres://eppq:secret@db/eppq?sslcert=absent.pem', 'has sslcert, but there is no file'],
])('journal.url %s is refused, and not shown', (url, words) => {
  const message = errorMessageOf(() => load({ journal: { url }, registries: { a: login } }));
  expect(message).toMatch(new RegExp(`journal\\.url .*${words}`));
  expect(message).not.toContain('secret');
});

test('every fault is named at once, and no value is shown', () => {
  const message = errorMessageOf(() =>
    load({
      rabbitmq: { url: 'amqp://user:se/cret@host' },
      jounral: {},
      registries: {
        a: { ...login, port: 'se/cret', pasword: 'se/cret', tls: { cert: '-----BEGIN se/cret' }, allow: ['renew'] },
        'bulk.b': { login: 'x', password: { env: 'UNSET' }, rateLimit: { commands: 0 } },
      },
    }),
  );
  expect(message).not.toContain('se/cret');
  expect(message).toMatch(/jounral .*"journal"/);
  expect(
    message
      .split('\n')
      .slice(1)
      .map((line) => line.trim().split(' ')[0])
      .sort(),
  ).toEqual([
    'jounral',
    'rabbitmq.url',
    ...['allow[0]', 'pasword', 'port', 'tls'].map((key) => `registries.a.${key}`),
    ...['', '.host', '.password', '.rateLimit.commands', '.rateLimit.perMs'].map((key) => `registries.bulk.b${key}`),
  ]);
});

const text = `// Zoë's\r\n{ "registries": { "a": ${JSON.stringify(login)}, } }\r\n\r\n`;

test.each([
  ['UTF-8 with a BOM', Buffer.from(`\ufeff${text}`)],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16 big-endian with no BOM', Buffer.from(text, 'utf16le').swap16()],
])('a file in %s, with CRLF, comments and a trailing comma, reads like a clean one', (_, bytes) => {
  expect(load(bytes).logins).toMatchObject([login]);
});

test.each([
  [Buffer.from(text, 'latin1'), /line 1: not valid UTF-8; save the file as UTF-8/],
  ['{\n"registries": { "a": { "password": se-cret } } }', /line 2, column 36: not valid JSON/],
  ['{ "log": {},\n  "log": {} }', /line 2, column 3: "log" is given twice/],
  [' \n', /is empty/],
  ['[]', /one JSON object/],
  ['{}', /registries must have a login/],
])('%s is refused with its cause', (content, message) => {
  expect(errorMessageOf(() => load(content))).toMatch(message);
});

test('a caller needs no secret of any login, and serve only those of the logins that it runs', () => {
  const file = save({ registries: { first: login, second: { ...login, password: { env: 'UNSET' } } } });
  expect(Object.keys(loadService({ file, env: {} }).registries)).toEqual(['first', 'second']);
  expect(loadConfig({ file, env: {}, logins: ['first'] }).logins).toHaveLength(1);
  expect(errorMessageOf(() => loadConfig({ file, env: {}, logins: ['frist'] }))).toMatch(/no login "frist".*"first"/);
});

describe('with no file', () => {
  const cwd = process.cwd();
  beforeEach(() => process.chdir(temporaryFolder(defer)));
  afterEach(() => process.chdir(cwd));

  test('the EPP_ variables describe one login', () => {
    const env = {
      EPP_HOST: 'epp.example',
      EPP_USERNAME: 'reg-a',
      EPP_PASSWORD: '000123',
      EPP_REJECT_UNAUTHORIZED: '0',
    };
    expect(loadConfig({ env }).logins).toMatchObject([{ name: 'default', password: '000123', tls: { verify: false } }]);
    expect(errorMessageOf(() => loadConfig({ env: { ...env, EPP_PORT: 'x' } }))).toContain('EPP_PORT must be');
    expect(errorMessageOf(() => loadConfig({ env: {} }))).toContain('there is no config/eppq.json');
  });

  test('.env fills in what the environment lacks', () => {
    writeFileSync('.env', Buffer.from('\ufeffEPP_HOST=file.example\r\nEPP_PASSWORD="a#b c"\r\n', 'utf16le'));
    expect(withDotEnv({ EPP_HOST: 'env.example' })).toEqual({ EPP_HOST: 'env.example', EPP_PASSWORD: 'a#b c' });
  });
});
