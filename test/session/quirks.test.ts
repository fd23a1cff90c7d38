import { setTimeout as sleep } from 'node:timers/promises';
import { encodeFrame } from '../../src/session/framing';
import { useDefer } from '../support/defer';
import { startEngine, until } from '../support/engine';
import { GREETING, response, scriptedRegistry } from '../support/scripted-registry';

const defer = useDefer();

async function startWithScript(script, greet = undefined, settings = {}) {
  const registry = await scriptedRegistry(defer, script, greet);
  const login = startEngine(defer, registry, { tls: false, ...settings });
  return { registry, ...login, info: (name = 'example.test') => login.call('infoDomain', { name }) };
}

test('a greeting may arrive in any pieces', async () => {
  const bytes = encodeFrame(GREETING);
  const { info } = await startWithScript(undefined, async (socket) => {
    for (const piece of [bytes.subarray(0, 4), bytes.subarray(4, 5), bytes.subarray(5)]) {
      socket.write(piece);
      await sleep(10);
    }
  });
  expect((await info()).outcome).toBe('done');
});

test('two answers in one read each reach their own command', async () => {
  const { info, registry } = await startWithScript(
    ({ verb, socket }) => {
      if (verb !== 'info') return undefined;
      const [first, second] = registry.sent('info');
      if (second)
        socket.write(Buffer.concat([response(2303, first.clTRID), response(2201, second.clTRID)].map(encodeFrame)));
      return null;
    },
    undefined,
    { pipeline: 2 },
  );
  expect(await Promise.all([info('a.test'), info('b.test')])).toMatchObject([
    { resultCode: 2303 },
    { resultCode: 2201 },
  ]);
});

test.each([
  ['plain text', (socket) => socket.write('Access denied for 127.0.0.1\n'), /plain text.*Access denied for 127/],
  ['silence', () => undefined, /no greeting came within 1000 ms/],
  ['a hang-up', (socket) => socket.end(), /hung up/],
  ['a refusal', (socket) => socket.write(encodeFrame(response(2502))), /2502 Scripted instead of a greeting/],
  ['a huge length', (socket) => socket.write(Buffer.from([1, 0, 0, 0])), /declares 16777216 bytes/],
])('%s in place of a greeting makes the login down, with the cause', async (_, greet, reason) => {
  const { untilState } = await startWithScript(undefined, greet, { commandTimeoutMs: 1000 });
  expect((await untilState('down')).reason).toMatch(reason);
});

test('a handshake that never ends times out', async () => {
  const { untilState } = await startWithScript(undefined, (socket) => socket.removeAllListeners('data'), {
    tls: {},
    commandTimeoutMs: 100,
  });
  expect((await untilState('down')).reason).toMatch(/cannot connect.*timed out after 100 ms/);
});

test("a late answer is never taken for the next command's", async () => {
  const { info, registry } = await startWithScript(
    ({ verb, connection, socket }) => {
      if (verb !== 'info' || connection > 1) return undefined;
      setTimeout(() => socket.write(encodeFrame(response(2303))), 1050);
      return null;
    },
    undefined,
    { commandTimeoutMs: 1000 },
  );
  expect(await Promise.all([info('a.test'), info('b.test')])).toMatchObject([
    { resultCode: 1000 },
    { resultCode: 1000 },
  ]);
  expect(registry.sent('info').map(({ connection }) => connection)).toEqual([1, 2, 2]);
});

test('an answer with another clTRID closes the session, and the repeat has a new one', async () => {
  const { call, registry } = await startWithScript(({ verb, connection }) =>
    verb === 'info' && connection === 1 ? response(2303, 'someone-else') : undefined,
  );
  const reply = await call('infoDomain', { name: 'example.test' }, { transactionId: 'mine-1' });
  const [first, second] = registry.sent('info');
  expect([first.clTRID, second.connection, reply.resultCode]).toEqual(['mine-1', 2, 1000]);
  expect(reply.transactionId).toBe(second.clTRID);
  expect(second.clTRID).not.toBe('mine-1');
});

test('an error with no clTRID answers the oldest command', async () => {
  const { info, registry } = await startWithScript(({ verb }) => (verb === 'info' ? response(2001) : undefined));
  expect(await info()).toMatchObject({ outcome: 'refused', transactionId: registry.sent('info')[0].clTRID });
  expect(registry.sockets).toHaveLength(1);
});

test('a login that has lapsed brings one new login, for reads and writes alike', async () => {
  const { info, call, registry } = await startWithScript(({ verb, clTRID, connection }) =>
    verb === 'poll' || (verb === 'info' && connection === 1) || (verb === 'create' && connection === 2)
      ? response(2002, clTRID)
      : undefined,
  );
  expect((await info()).outcome).toBe('done');
  expect(await call('createDomain', { name: 'example.test' })).toMatchObject({ outcome: 'done', resultCode: 1000 });
  expect(registry.sent('login')).toHaveLength(3);
});

test.each(['info', 'create'])('a 2002 to %s that a new session repeats is the answer', async (wanted) => {
  const { call, registry } = await startWithScript(({ verb, clTRID }) =>
    verb === wanted || verb === 'poll' ? response(2002, clTRID) : undefined,
  );
  expect(await call(`${wanted}Domain`, { name: 'example.test' })).toMatchObject({
    outcome: 'refused',
    resultCode: 2002,
  });
  expect([registry.sent(wanted).length, registry.sent('login').length]).toEqual([2, 2]);
});

test.each(['info', 'create'])(
  'a 2002 to %s from a session that still works costs no login or resend',
  async (wanted) => {
    const script = ({ verb, clTRID }) => (verb === wanted ? response(2002, clTRID) : undefined);
    const { call, registry } = await startWithScript(script, undefined, { rateLimit: { commands: 1, perMs: 10 } });
    expect(await call(`${wanted}Domain`, { name: 'example.test' })).toMatchObject({
      outcome: 'refused',
      resultCode: 2002,
    });
    expect([registry.sent(wanted).length, registry.sent('login').length]).toEqual([1, 1]);
  },
);

test.each([1000, 2306])('an auth code that a %d quotes reaches no reply, log or journal', async (code) => {
  const { call, lines, journal } = await startWithScript(({ verb, clTRID }) =>
    verb === 'create' ? response(code, clTRID, '', 'About Se&amp;cret-123') : undefined,
  );
  const fields = { includeRaw: true, idempotencyKey: 'key' };
  const reply = await call('createDomain', { name: 'example.test', authInfo: 'Se&cret-123' }, fields);
  expect(reply.resultMessage).toBe('About ********');
  expect(JSON.stringify([reply, lines, await journal.find({})])).not.toContain('cret-123');
});

test('a read that ends every session is given up as unsent', async () => {
  const { info, registry } = await startWithScript(({ verb, socket }) =>
    verb === 'info' ? (socket.destroy(), null) : undefined,
  );
  expect(await info()).toMatchObject({ outcome: 'unsent', error: { type: 'registry-unavailable', retryable: true } });
  expect(registry.sent('info')).toHaveLength(4);
});

test('the login announces only what eppq speaks, and no empty svcExtension', async () => {
  const { registry } = await startWithScript();
  const { xml } = await until(() => registry.sent('login')[0]);
  expect(xml).toContain('<svcs><objURI>urn:ietf:params:xml:ns:domain-1.0</objURI></svcs>');
});

test('a password that the registry quotes stays out of the log', async () => {
  const { untilState, lines } = await startWithScript(({ clTRID }) =>
    response(2200, clTRID, '', 'Bad password pass-reg-a'),
  );
  expect((await untilState('down')).reason).toContain('2200 Bad password ********');
  expect(lines.join('')).not.toContain('pass-reg-a');
});

test('a registry that drops each session at once is reconnected to with a back-off', async () => {
  const { registry } = await startWithScript(({ socket }) => void setImmediate(() => socket.end()));
  await sleep(1500);
  expect(registry.sent('login').length).toBeGreaterThan(1);
  expect(registry.sent('login').length).toBeLessThan(12);
});
