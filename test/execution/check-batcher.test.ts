import fc from 'fast-check';
import { useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';
import { response, scriptedRegistry } from '../support/scripted-registry';

const defer = useDefer();
const namesIn = ({ xml }) => [...xml.matchAll(/<domain:name>([^<]*)/g)].map(([, name]) => name);
const numbered = (count) => Array.from({ length: count }, (_, n) => `d${n}.test`);

async function setUp(settings = {}) {
  const sandbox = await openSandbox(defer);
  const login = startEngine(defer, sandbox, { maxCheckNames: 10, ...settings });
  await login.call('createDomain', { name: 'd1.test' });
  const check = (name, fields = {}, requestContext = {}) => login.call('checkDomain', { name }, fields, requestContext);
  /** Keeps the session busy, so that what is sent next has to wait. */
  const occupy = async (ms = 400) => {
    sandbox.inject({ type: 'stall-before', command: 'hello', ms });
    void login.call('hello');
    await until(() => sandbox.sent('hello')[0]);
  };
  return { sandbox, ...login, check, occupy, frames: () => sandbox.sent('checkDomain').map(namesIn) };
}

test('checks that are waiting share frames of up to maxCheckNames', async () => {
  const { check, occupy, frames } = await setUp();
  await occupy();
  await Promise.all(numbered(25).map((name) => check(name)));
  expect(frames().map((names) => names.length)).toEqual([10, 10, 5]);
});

test('each caller gets its own names, in its own order, whatever the others ask', async () => {
  const { sandbox, check } = await setUp({ sessions: 2, maxCheckNames: 4 });
  const lists = fc.array(fc.array(fc.constantFrom(...numbered(6)), { minLength: 1, maxLength: 6 }), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(lists, async (asked) => {
      const replies = await Promise.all(asked.map((names) => check(names)));
      expect(replies.map(({ data }) => data.results.map(({ name, available }) => [name, available]))).toEqual(
        asked.map((names) => names.map((name) => [name, name !== 'd1.test'])),
      );
    }),
    { numRuns: 40 },
  );
  expect(Math.max(...sandbox.sent('checkDomain').map((frame) => namesIn(frame).length))).toBe(4);
});

test('a check with its own transactionId, includeRaw or an extension goes alone, and so does another type', async () => {
  const { call, check, occupy, frames } = await setUp();
  await occupy();
  const [, own, raw] = await Promise.all([
    check('a.test'),
    check('b.test', { transactionId: 'mine-1' }),
    check('c.test', { includeRaw: true }),
    call('checkDomain', { name: 'd.test', extension: { fee: { command: 'create' } } }),
    call('checkHost', { name: 'ns.example.net' }),
    check('e.test'),
  ]);
  expect(frames()).toEqual([['a.test', 'e.test'], ['b.test'], ['c.test'], ['d.test']]);
  expect([own.transactionId, raw.raw.includes('c.test')]).toEqual(['mine-1', true]);
});

test('a check never overtakes a write to its name by joining an earlier frame', async () => {
  const { call, check, occupy } = await setUp();
  await occupy();
  const [, , after] = await Promise.all([
    check('a.test'),
    call('createDomain', { name: 'new.test' }),
    check('new.test'),
  ]);
  expect(after.data.results).toMatchObject([{ available: false }]);
});

test.each([
  [{ type: 'fail-before', code: 2005 }, 'refused'],
  [{ type: 'hang-up-before' }, 'unsent'],
])('when one name makes a frame fail with %j, the others get their answers', async (fault, outcome) => {
  const { sandbox, check, occupy } = await setUp();
  await occupy();
  sandbox.inject({ ...fault, command: 'checkDomain', name: 'd0.test', times: Infinity });
  const replies = await Promise.all(numbered(4).map((name) => check(name)));
  expect(replies.map((reply) => reply.outcome)).toEqual([outcome, 'done', 'done', 'done']);
});

test('a name whose deadline has passed, or whose request was withdrawn, is left out', async () => {
  const { check, occupy, frames } = await setUp();
  await occupy(800);
  const leaving = new AbortController();
  const replies = Promise.allSettled([
    check('gone.test', {}, { signal: leaving.signal }),
    check('late.test', { deadline: new Date(Date.now() + 50).toISOString() }),
    check('kept.test'),
  ]);
  setTimeout(() => leaving.abort('withdrawn'), 20);
  expect(await replies).toMatchObject([
    { reason: 'withdrawn' },
    { value: { outcome: 'unsent' } },
    { value: { outcome: 'done' } },
  ]);
  expect(frames()).toEqual([['kept.test']]);
});

test('at a registry whose answers cannot be shared out, nothing leaks and merging stops', async () => {
  const registry = await scriptedRegistry(defer, (command) => {
    if (command.verb !== 'check') return undefined;
    const names = namesIn(command);
    const items = names.map((name) => `<cd><name avail="1">${name}</name></cd>`).join('');
    const data = `<resData><chkData xmlns="urn:ietf:params:xml:ns:domain-1.0">${items}</chkData></resData>`;
    return response(1000, command.clTRID, `${data}<extension><x xmlns="urn:example:x">${names}</x></extension>`);
  });
  const { call } = startEngine(defer, registry, { tls: false });
  for (let round = 0; round < 2; round++) {
    const replies = await Promise.all(numbered(4).map((name) => call('checkDomain', { name })));
    expect(replies.map(({ unparsed }) => unparsed[0].text)).toEqual(numbered(4));
  }
  expect(registry.sent('check').filter((frame) => namesIn(frame).length > 1)).toHaveLength(1);
});
