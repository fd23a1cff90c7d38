import { once } from 'node:events';
import { UsageError } from '../../src/sandbox';
import { GARBAGE, logIn, open, until, useSandboxes, withBoth } from './client';
import { ack, auth, contact, domain, frame, HELLO, login, POLL } from './frames';

const start = useSandboxes();
const NAME = 'example.test';
const [CREATE, CHECK] = [domain.create(NAME), domain.check(NAME)];

async function startWithFault(fault) {
  const scene = await withBoth(start());
  scene.sandbox.inject(fault);
  return scene;
}

test.each([
  [{ type: 'hang-up-before' }, undefined, false, undefined],
  [{ type: 'hang-up-after' }, undefined, true, undefined],
  [{ type: 'fail-before' }, 2400, false, 1000],
  [{ type: 'fail-after' }, 2400, true, 1000],
  [{ type: 'fail-before', code: 2104 }, 2104, false, 1000],
  [{ type: 'fail-after', code: 2500 }, 2500, true, undefined],
  [{ type: 'fail-before', code: 2502 }, 2502, false, undefined],
  [{ type: 'throttle' }, 2502, false, 1000],
])('%j answers %s; applied: %s; the next command gets %s', async (fault, code, applied, nextCode) => {
  const { sandbox, a, b } = await startWithFault(fault);
  a.pipeline(CREATE, contact.create('holder1'));
  expect([(await a.next())?.code, (await a.next())?.code]).toEqual([code, nextCode]);
  expect(sandbox.ledger).toHaveLength(applied ? 1 : 0);
  expect(await b.code(contact.info('holder1'))).toBe(nextCode ? 1000 : 2303);
});

test('the history records the real result code, under the ids of the injected failure', async () => {
  const { sandbox, a } = await startWithFault({ type: 'fail-after' });
  const answer = await a.send(CREATE, 'order-1');
  expect([answer.code, answer.text('clTRID')]).toEqual([2400, 'order-1']);
  expect(sandbox.history).toMatchObject([{ resultCode: 1000, clTRID: 'order-1', svTRID: answer.text('svTRID') }]);
});

test('garble-after applies the command and answers with a frame that is not XML', async () => {
  const { a } = await startWithFault({ type: 'garble-after' });
  expect((await a.send(CREATE)).xml).toBe(GARBAGE);
  expect(await a.code(CREATE)).toBe(2302);
});

test('responses in flight arrive before a hang-up', async () => {
  const { sandbox, a } = await startWithFault({ type: 'hang-up-before', command: 'createDomain' });
  sandbox.configure({ latencyMs: 30 });
  a.pipeline(CHECK, CREATE);
  expect([(await a.next()).code, await a.next()]).toEqual([1000, undefined]);
});

describe.each([
  ['stall-before', 0],
  ['stall-after', 1],
])('%s', (type, charges) => {
  test('without ms never answers, and blocks only its own connection', async () => {
    const { sandbox, a, b } = await startWithFault({ type });
    a.pipeline(CREATE, domain.create('behind.test'));
    await once(sandbox, 'command');
    await b.must(CHECK);
    sandbox.dropConnections('reg-a');
    expect([await a.next(), sandbox.ledger.length]).toEqual([undefined, charges]);
  });

  test('with ms answers late, and then runs the queued commands', async () => {
    const { a } = await startWithFault({ type, ms: 40, times: 2 });
    const sent = performance.now();
    a.pipeline(CREATE, CREATE, domain.delete(NAME));
    expect([await a.next(), await a.next(), await a.next()].map(({ code }) => code)).toEqual([1000, 2302, 1000]);
    expect(performance.now() - sent).toBeGreaterThanOrEqual(80);
  });
});

test('a stalled command is applied even after its client has gone', async () => {
  const { sandbox, a } = await startWithFault({ type: 'stall-before', ms: 50 });
  a.write(frame(CREATE));
  await once(sandbox, 'command');
  sandbox.dropConnections();
  expect([sandbox.sessions(), sandbox.domain(NAME)]).toEqual([0, undefined]);
  await until(() => sandbox.domain(NAME));
  expect(sandbox.domain(NAME).sponsor).toBe('reg-a');
});

test('refuse-login lasts until it is cleared, and does not affect open sessions or other registrars', async () => {
  const { sandbox, a } = await startWithFault({ type: 'refuse-login', registrar: 'reg-a' });
  const [client, command] = [await open(sandbox), login('reg-a', 'pass-reg-a')];
  expect([await client.code(command), await client.code(command), await a.code(CHECK)]).toEqual([2200, 2200, 1000]);
  await logIn(sandbox, 'reg-b');

  sandbox.clearFaults();
  sandbox.inject({ type: 'refuse-login', code: 2501, times: 1 });
  expect([await client.code(command), await client.next()]).toEqual([2501, undefined]);
  await logIn(sandbox);
});

test('refuse-connection closes before the greeting, and does not affect open sessions', async () => {
  const { sandbox, a } = await startWithFault({ type: 'refuse-connection', times: 2 });
  const greeted = async () => (await open(sandbox)).greeting !== undefined;
  expect(await a.code(CHECK)).toBe(1000);
  expect([await greeted(), await greeted(), await greeted()]).toEqual([false, false, true]);
});

test('dropping the connections of one registrar leaves the others', async () => {
  const { sandbox, a, b } = await withBoth(start());
  sandbox.dropConnections('reg-a');
  expect([await a.next(), await b.code(CHECK), sandbox.sessions()]).toEqual([undefined, 1000, 1]);
});

describe('a fault waits for its command', () => {
  test('with no filter, it matches any command on an object', async () => {
    const { sandbox, a } = await startWithFault({ type: 'fail-before' });
    await logIn(sandbox);
    expect((await a.sendRaw(HELLO)).text('svID')).toBe('eppq sandbox');
    expect([await a.code(POLL), await a.code(CHECK), await a.code(CHECK)]).toEqual([1300, 2400, 1000]);
  });

  test('every filter must match', async () => {
    const filters = { command: 'transferDomain', op: 'request', name: NAME, registrar: 'reg-b' };
    const { a, b } = await startWithFault({ type: 'fail-before', ...filters });
    await a.must(CREATE);
    expect(await a.code(domain.transfer('request', NAME, auth()))).toBe(2106);
    expect(await b.code(domain.transfer('query', NAME))).toBe(2201);
    expect(await b.code(domain.transfer('request', 'other.test', auth()))).toBe(2303);
    expect(await b.code(domain.transfer('request', NAME, auth()))).toBe(2400);
  });

  test('a name matches in any case and anywhere in a check, but an id only as written', async () => {
    const { sandbox, a } = await startWithFault({ type: 'fail-before', name: 'Example.TEST' });
    sandbox.inject({ type: 'fail-before', name: 'Holder1' });
    expect(await a.code(domain.check('other.test', 'EXAMPLE.test'))).toBe(2400);
    expect([await a.code(contact.check('holder1')), await a.code(contact.check('Holder1'))]).toEqual([1000, 2400]);
  });

  test('an op is enough to choose a poll', async () => {
    const { a } = await startWithFault({ type: 'fail-before', op: 'ack' });
    expect([await a.code(POLL), await a.code(ack('1'))]).toEqual([1300, 2400]);
  });

  test('a fault that a listener adds for the current command is used first, then the oldest', async () => {
    const { sandbox, a } = await startWithFault({ type: 'fail-before', code: 2104 });
    sandbox.inject({ type: 'fail-before', code: 2308 });
    const listener = jest.fn(() => sandbox.inject({ type: 'fail-before' }));
    sandbox.once('command', listener);

    expect([await a.code(CREATE), await a.code(CREATE), await a.code(CREATE)]).toEqual([2400, 2104, 2308]);
    expect(listener.mock.calls).toEqual([
      [{ registrar: 'reg-a', command: 'createDomain', name: NAME, clTRID: 'test-1', xml: frame(CREATE) }],
    ]);
  });
});

test('an invalid fault is refused and never applied', async () => {
  const sandbox = await start();
  for (const fault of [
    { type: 'explode' },
    { type: 'fail-before', code: 1000 },
    { type: 'fail-before', command: 'create' },
    { type: 'fail-before', registrar: 'reg-z' },
    { type: 'fail-before', times: 0 },
    { type: 'hang-up-before', ms: 5 },
  ]) {
    expect(() => sandbox.inject(fault)).toThrow(UsageError);
  }
  expect(await (await logIn(sandbox)).code(CHECK)).toBe(1000);
});
