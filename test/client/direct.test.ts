import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import { sandboxLogin } from '../../scripts/harness/deployment';
import { projectRoot } from '../../scripts/harness/paths';
import { connectDirect } from '../../src';
import { temporaryFolder, useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();
const name = 'example.test';
const order = { idempotencyKey: 'order-1' };
let sandbox;

beforeEach(async () => {
  sandbox = await openSandbox(defer);
});

async function open(options = {}) {
  const session = await connectDirect(sandboxLogin(sandbox, 'a', { settleDelayMs: 10, ...options }));
  defer(() => session.close());
  return session;
}

test('a session emits each greeting, frame and close, with secrets masked', async () => {
  const emitted = [];
  const listener = (event) => [event, (detail) => emitted.push([event, detail])];
  const session = await open({ on: Object.fromEntries(['greeting', 'sent', 'received', 'close'].map(listener)) });
  expect(emitted.map(([event]) => event)).toEqual(['received', 'greeting', 'sent', 'received']);
  expect(session.greeting).toBe(emitted[1][1]);
  expect(session.greeting.objects).toContain('urn:ietf:params:xml:ns:domain-1.0');

  await session.createDomain({ name, authInfo: 'Tk7-vq2#mZ' });
  const dropped = once(session, 'close');
  sandbox.dropConnections();
  await dropped;
  expect((await session.infoDomain({ name }, { includeRaw: true })).raw).toContain('Tk7-vq2#mZ');
  await session.close();

  expect(emitted.map(([event]) => event).filter((event) => /greeting|close/.test(event))).toEqual([
    'greeting',
    'close',
    'greeting',
    'close',
  ]);
  expect(emitted.findLast(([event]) => event === 'sent')[1]).toContain('<logout/>');
  expect(JSON.stringify(emitted)).not.toMatch(/Tk7-vq2|pass-reg-a/);
  expect((await session.hello()).outcome).toBe('unsent');
});

test('a session sends raw frames, and may acknowledge messages', async () => {
  const session = await open();
  sandbox.configure({ pendingCreateMs: null });
  await session.createDomain({ name: 'pending.test' });
  sandbox.decide('pending.test', true);
  const xml = '<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><command><poll op="req"/></command></epp>';
  const { data, queue } = await session.sendCommand({ xml });
  expect(data).toMatchObject({ name: 'pending.test', approved: true });
  expect((await session.poll({ op: 'ack', msgID: queue.id })).outcome).toBe('done');
});

test('without a journal, a lost answer is settled and a key is remembered while the session lasts', async () => {
  const session = await open();
  sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
  expect(await session.createDomain({ name }, order)).toMatchObject({ outcome: 'done', recovered: true });
  expect((await session.createDomain({ name }, order)).replayed).toBe(true);
  expect((await (await open()).createDomain({ name }, order)).outcome).toBe('refused');
  expect(sandbox.ledger).toHaveLength(1);
});

test('with a journal, the next session settles a write that was left unknown', async () => {
  const journal = { directory: temporaryFolder(defer) };
  const first = await open({ journal, settleDelayMs: 60_000 });
  const stop = new AbortController();
  sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
  const reply = first.createDomain({ name }, { ...order, signal: stop.signal });
  await once(first, 'close');
  stop.abort();
  expect((await reply).outcome).toBe('unknown');
  expect((await first.createDomain({ name }, { ...order, timeoutMs: 50 })).outcome).toBe('unknown');
  await first.close();
  expect((await first.createDomain({ name }, order)).outcome).toBe('unknown');

  const second = await open({ journal });
  expect(await second.createDomain({ name }, order)).toMatchObject({ outcome: 'done', recovered: true });
  expect(sandbox.sent('createDomain')).toHaveLength(1);
});

test('a write that times out while the registry is unreachable is unsent, and is never sent later', async () => {
  const session = await open();
  sandbox.inject({ type: 'refuse-connection' });
  sandbox.dropConnections();
  await once(session, 'close');
  expect((await session.createDomain({ name }, { timeoutMs: 100 })).outcome).toBe('unsent');
  sandbox.clearFaults();
  expect((await session.checkDomain({ name })).data.results[0].available).toBe(true);
  expect(sandbox.sent('createDomain')).toEqual([]);
});

test("while another process owns the login, reads work, new writes are unsent and the owner's keys are known", async () => {
  const folder = temporaryFolder(defer);
  const session = await open({ registry: 'ote-a', journal: { directory: folder } });
  await session.checkDomain({ name });
  const owner = startEngine(defer, sandbox, { folder });
  expect((await owner.call('createDomain', { name }, order)).outcome).toBe('done');

  expect((await session.infoDomain({ name })).outcome).toBe('done');
  expect((await session.renewDomain({ name }, { dryRun: true })).outcome).toBe('validated');
  expect(await session.renewDomain({ name })).toMatchObject({
    outcome: 'unsent',
    error: { type: 'journal-unavailable' },
  });
  expect(await session.createDomain({ name }, order)).toMatchObject({ outcome: 'done', replayed: true });
  expect((await session.renewDomain({ name }, order)).error.type).toBe('key-conflict');
  await owner.stop();
  expect((await session.renewDomain({ name })).outcome).toBe('done');
  expect(sandbox.ledger).toHaveLength(2);
});

test('a failed login rejects with its cause', async () => {
  await expect(open({ password: 'not-this-one' })).rejects.toThrow(
    /as reg-a: the registry refused the login with 2200/,
  );
  await expect(open({ tls: {} })).rejects.toThrow('trust its CA with tls.ca');
  const silent = createServer((socket) => socket.resume());
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  defer(() => void silent.close());
  await expect(open({ port: silent.address().port, tls: false, commandTimeoutMs: 200 })).rejects.toThrow(/200 ms/);
  await expect(open({ port: silent.address().port, tls: false, timeoutMs: 100 })).rejects.toThrow('longer than 100 ms');
  await until(() => sandbox.sessions() === 0);
  expect(sandbox.sent('login')).toHaveLength(1);
});

test('the error names each bad option', async () => {
  const options = { username: 'reg-a', registry: '../other', journal: {}, on: { sennt: () => undefined } };
  const { message } = await open(options).catch((error) => error);
  for (const fault of ['username is called "login"', 'registry must be', 'journal.directory is required', 'on.sennt'])
    expect(message).toContain(fault);
});

test('a process ends by itself after close, and after a failed login', async () => {
  const program = `
    const { connectDirect } = require('eppq');
    const login = JSON.parse(process.argv[1]);
    connectDirect({ ...login, password: 'not-this-one' }).catch(() => connectDirect(login)).then(async (session) => {
      console.log((await session.createDomain({ name: '${name}' })).outcome);
      await session.close();
    });`;
  const login = sandboxLogin(sandbox, 'a', {
    journal: { directory: temporaryFolder(defer) },
    rateLimit: { commands: 99, perMs: 600_000 },
  });
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', program, JSON.stringify(login)], {
    cwd: projectRoot,
  });
  expect(stdout).toBe('done\n');
});

test('after is an option of every method', async () => {
  const session = await open();
  await session.createDomain({ name }, order);
  const skipped = await session.renewDomain({ name }, { after: ['order-1', 'order-2'] });
  expect(skipped).toMatchObject({ outcome: 'unsent', error: { type: 'prerequisite-failed' } });
  expect((await session.renewDomain({ name }, { after: 'order-1' })).outcome).toBe('done');
  expect(sandbox.sent('renewDomain')).toHaveLength(1);
});
