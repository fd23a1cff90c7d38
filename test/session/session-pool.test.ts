import { Poller } from '../../src/polling/poller';
import { temporaryFolder, useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();
const many = (count, work) => Promise.all(Array.from({ length: count }, (_, n) => work(n)));
const outcomes = (replies) => [...new Set(replies.map(({ outcome }) => outcome))];

function mostInAnyWindow(commands, ms) {
  return Math.max(
    ...commands.map((first) => commands.filter(({ at }) => at >= first.at && at <= first.at + ms).length),
  );
}

test('sessions × pipeline commands are in flight at once, and no more', async () => {
  const sandbox = await openSandbox(defer);
  const { call, pool } = startEngine(defer, sandbox, { sessions: 3, pipeline: 4 });
  await until(() => pool.sessions === 3);
  sandbox.configure({ latencyMs: 400 });
  let [inFlight, most] = [0, 0];
  sandbox.on('command', () => (most = Math.max(most, ++inFlight))).on('response', () => inFlight--);
  const replies = many(30, (n) => call('createDomain', { name: `d${n}.test` }));
  expect((await replies).map(({ data }) => data.name)).toEqual(Array.from({ length: 30 }, (_, n) => `d${n}.test`));
  expect(most).toBe(12);
});

test('a cut connection leaves all that was in its pipeline to be settled', async () => {
  const sandbox = await openSandbox(defer, { latencyMs: 100 });
  const { call } = startEngine(defer, sandbox, { pipeline: 8 });
  sandbox.on(
    'command',
    () => sandbox.ledger.length === 4 && sandbox.sent('login').length === 1 && sandbox.dropConnections(),
  );
  const replies = await many(8, (n) => call('createDomain', { name: `d${n}.test` }));
  expect(outcomes(replies)).toEqual(['done']);
  expect(replies.filter(({ recovered }) => recovered)).toHaveLength(4);
  expect(sandbox.ledger).toHaveLength(8);
});

test.each([{ maxSessionCommands: 10 }, { maxSessionMs: 60 }])(
  'with %j, sessions are replaced one at a time and no request notices',
  async (limit) => {
    const sandbox = await openSandbox(defer, { latencyMs: 10, sessionLimit: 3 });
    const { call, lines } = startEngine(defer, sandbox, { sessions: 3, pipeline: 2, ...limit });
    await until(() => sandbox.sessions() === 3);
    let fewest = 3;
    sandbox.on('response', () => (fewest = Math.min(fewest, sandbox.sessions())));

    const replies = await many(150, (n) => call('createDomain', { name: `d${n}.test` }));
    expect(replies.filter(({ resultCode }) => resultCode === 1000)).toHaveLength(150);
    expect(sandbox.sent('logout').length).toBeGreaterThanOrEqual(limit.maxSessionCommands ? 150 / 10 - 3 : 2);
    expect(fewest).toBe(2);
    expect(lines.filter((line) => line.includes('refused the login'))).toEqual([]);
  },
);

test('a single session is never given more than maxSessionCommands', async () => {
  const sandbox = await openSandbox(defer);
  const { call } = startEngine(defer, sandbox, { pipeline: 4, maxSessionCommands: 3 });
  await many(7, (n) => call('infoDomain', { name: `d${n}.test` }));
  expect(sandbox.commands.map(({ command }) => command.slice(0, 4)).join(' ')).toBe(
    'logi info info info logo logi info info info logo logi info',
  );
});

test('after a 2502 the pool keeps what it has, and grows when the registry allows', async () => {
  const sandbox = await openSandbox(defer, { sessionLimit: 2 });
  const { call, pool, lines } = startEngine(defer, sandbox, { sessions: 4 });
  const states = [];
  pool.on('state', ({ name }) => states.push(name));
  await until(() => lines.some((line) => line.includes('Staying at 2 of 4 sessions')));
  expect([(await call('hello')).outcome, sandbox.sessions()]).toEqual(['done', 2]);

  sandbox.configure({ sessionLimit: 4 });
  await until(() => sandbox.sessions() === 4);
  expect(states).toEqual(['up']);
});

test('a 2501 beside a working session does not keep that one from being replaced', async () => {
  const sandbox = await openSandbox(defer);
  sandbox.on('command', ({ command }) => {
    if (command === 'login' && sandbox.sessions() === 1) sandbox.inject({ type: 'refuse-login', code: 2501, times: 1 });
  });
  const { call, lines } = startEngine(defer, sandbox, { sessions: 2 });
  await until(() => lines.some((line) => line.includes('Staying at 1 of 2')));
  sandbox.dropConnections();
  expect((await call('hello')).outcome).toBe('done');
  expect(lines.join('')).not.toContain('Down');
});

describe('rateLimit', () => {
  test('holds in every window, over logins, hellos, polls, look-ups and settling', async () => {
    const sandbox = await openSandbox(defer, { latencyMs: 3 });
    const rateLimit = { commands: 12, perMs: 200 };
    const settings = { sessions: 3, pipeline: 4, rateLimit, keepaliveMs: 30, maxSessionCommands: 15 };
    const { call, pool, engine, signal } = startEngine(defer, sandbox, settings);
    void new Poller({ name: 'ote-a', intervalMs: 20 }, pool, { publish: async () => true }, engine.log).run(signal);
    sandbox.inject({ type: 'hang-up-after', command: 'renewDomain', times: 2 });

    const replies = await many(15, async (n) => {
      await call('createDomain', { name: `d${n}.test` });
      return call('renewDomain', { name: `d${n}.test` });
    });
    expect(outcomes(replies)).toEqual(['done']);
    expect(sandbox.sent('poll').length).toBeGreaterThan(0);
    expect(mostInAnyWindow(sandbox.commands, 200)).toBeLessThanOrEqual(12);
  });

  test('holds across a restart', async () => {
    const sandbox = await openSandbox(defer);
    const settings = { folder: temporaryFolder(defer), rateLimit: { commands: 20, perMs: 1000 } };
    for (let run = 0; run < 2; run++) {
      const { call, stop } = startEngine(defer, sandbox, settings);
      await many(15, (n) => call('infoDomain', { name: `d${n}.test` }));
      await stop();
    }
    expect(mostInAnyWindow(sandbox.commands, 1000)).toBeLessThanOrEqual(20);
  });

  test('is not spent on requests that are past their deadline', async () => {
    const sandbox = await openSandbox(defer);
    const { call } = startEngine(defer, sandbox, { rateLimit: { commands: 3, perMs: 3_600_000 } });
    const late = await many(10, () => call('hello', {}, { deadline: '2020-01-01T00:00:00Z' }));
    expect([outcomes(late), (await call('hello')).outcome]).toEqual([['unsent'], 'done']);
  });
});

test('an ordinary renew waits for one frame of bulk work, and bulk work is not starved', async () => {
  const sandbox = await openSandbox(defer, { latencyMs: 5 });
  const { call } = startEngine(defer, sandbox);
  await call('createDomain', { name: 'urgent.test' });
  const bulk = many(40, (n) => call('infoDomain', { name: `bulk${n}.test` }, {}, { lane: 'bulk' }));
  await until(() => sandbox.sent('infoDomain').length > 1);

  const before = sandbox.commands.length;
  await call('renewDomain', { name: 'urgent.test' });
  const names = () =>
    sandbox.commands
      .slice(before)
      .map(({ name }) => name[0])
      .join('');
  expect(names()).toMatch(/^b?uu/);

  await Promise.all([bulk, many(20, (n) => call('infoDomain', { name: `normal${n}.test` }))]);
  expect(names()).toContain('nnnnbnnnnb');
  expect(names()).not.toContain('nnnnn');
});

test('a write that every session refuses with 2002 is refused, however many sessions there are', async () => {
  const sandbox = await openSandbox(defer);
  const { call, pool } = startEngine(defer, sandbox, { sessions: 6 });
  await until(() => pool.sessions === 6);
  sandbox.inject({ type: 'fail-before', command: 'createDomain', code: 2002, times: Infinity });
  expect(await call('createDomain', { name: 'example.test' })).toMatchObject({ outcome: 'refused', resultCode: 2002 });
});
