import { setTimeout as sleep } from 'node:timers/promises';
import { announceOutages } from '../../src/polling/outages';
import { Poller } from '../../src/polling/poller';
import { temporaryFolder, useDefer } from '../support/defer';
import { openSandbox, startEngine, until } from '../support/engine';
import { response, scriptedRegistry } from '../support/scripted-registry';

const defer = useDefer();
const NEVER_MS = 3_600_000;

function poll({ pool, engine, signal }, intervalMs, isTaken = async () => true) {
  const events = [];
  const publish = (event) => (events.push(event), isTaken());
  void new Poller({ name: engine.settings.name, intervalMs }, pool, { publish }, engine.log).run(signal);
  return events;
}

async function withRequests(count, options = {}) {
  const sandbox = await openSandbox(defer, options);
  const [a, b] = ['a', 'b'].map((as) => startEngine(defer, sandbox, { as }));
  const request = async (name) => {
    await a.call('createDomain', { name, authInfo: 'Code-123' });
    await b.call('transferDomain', { name, op: 'request', authInfo: 'Code-123' });
  };
  for (let n = 0; n < count; n++) await request(`d${n}.test`);
  const waiting = () => sandbox.notices('reg-a').filter(({ acknowledged }) => !acknowledged).length;
  return { sandbox, a, request, waiting };
}

test('a full queue is drained without pause, in order', async () => {
  const { a, waiting } = await withRequests(5);
  const events = poll(a, NEVER_MS);
  await until(() => waiting() === 0);
  expect(events.map(({ data }) => data.name)).toEqual([0, 1, 2, 3, 4].map((n) => `d${n}.test`));
  expect(events[0]).toMatchObject({
    type: 'transfer.requested',
    registry: 'ote-a',
    data: { trStatus: 'pending', reID: 'reg-b', acID: 'reg-a' },
    raw: expect.stringContaining('trnData'),
  });
});

test('a msgQ on any response starts a poll', async () => {
  const { sandbox, a, request } = await withRequests(0, { msgQOnEveryResponse: true });
  const events = poll(a, NEVER_MS);
  await until(() => sandbox.sent('poll')[0]);
  await request('example.test');
  await a.call('checkDomain', { name: 'example.test' });
  expect((await until(() => events[0])).type).toBe('transfer.requested');
});

test('a message stays at the registry until a queue holds its event, whose id does not change', async () => {
  const { a, waiting } = await withRequests(1);
  let isTaken = false;
  const events = poll(a, 20, async () => isTaken);
  await until(() => events.length > 2);
  expect(waiting()).toBe(1);
  isTaken = true;
  await until(() => waiting() === 0);
  expect(new Set(events.map(({ id }) => id)).size).toBe(1);
});

test.each(['hang-up-before', 'hang-up-after'])(
  '%s an acknowledgement neither loses nor repeats an event',
  async (type) => {
    const { sandbox, a, waiting } = await withRequests(2);
    sandbox.inject({ type, command: 'poll', op: 'ack' });
    const events = poll(a, NEVER_MS);
    await until(() => waiting() === 0);
    expect(events.map(({ data }) => data.name)).toEqual(['d0.test', 'd1.test']);
  },
);

test('odd ids, odd acknowledgements and unreadable payloads do not block the queue', async () => {
  const queue = [
    ['5-2011', '<msg>Hello <b>there</b></msg>', '<resData><x:what xmlns:x="urn:example:x">1</x:what></resData>'],
    ['5-2012', '<msg><![CDATA[a < b]]></msg>', '<resData><undeclared:prefix>a < b</undeclared:prefix></resData>'],
    ['0', '', ''],
  ];
  const registry = await scriptedRegistry(defer, ({ verb, xml, clTRID }) => {
    if (verb !== 'poll') return undefined;
    const isAck = xml.includes(`msgID="${queue[0]?.[0]}"`);
    if (isAck) queue.shift();
    if (queue.length === 0) return response(1300, clTRID);
    const [id, message, payload] = queue[0];
    if (isAck) return response(1000, clTRID, `<msgQ count="${queue.length}" id="${id}"/>`);
    return response(1301, clTRID, `<msgQ count="${queue.length}" id="${id}">${message}</msgQ>${payload}`);
  });
  const events = poll(startEngine(defer, registry, { tls: false }), NEVER_MS);
  await until(() => queue.length === 0);
  expect(events.map(({ type }) => type)).toEqual(Array(3).fill('message.other'));
  expect(events[0].unparsed).toContainEqual(expect.objectContaining({ name: 'what', text: '1' }));
  expect(events[1].raw).toContain('<undeclared:prefix>a < b');
});

test('a registry that refuses to remove a message is polled only at the interval, and the event goes out once', async () => {
  const { sandbox, a } = await withRequests(1);
  sandbox.inject({ type: 'fail-before', command: 'poll', op: 'ack', times: Infinity });
  const events = poll(a, 200);
  await sleep(700);
  expect(events).toHaveLength(1);
  expect(sandbox.sent('poll').length).toBeLessThanOrEqual(10);
});

test('an outage is announced once at each end, although it spans retries and a restart', async () => {
  const sandbox = await openSandbox(defer);
  const folder = temporaryFolder(defer);
  const events = [];
  const start = () => {
    const login = startEngine(defer, sandbox, { folder });
    announceOutages('ote-a', login.pool, login.engine.notes, { publish: async (event) => events.push(event) > 0 });
    return login;
  };
  const first = start();
  await first.untilState('up');
  sandbox.dropConnections();
  await until(() => sandbox.sent('login').length === 2 && sandbox.sessions() === 1);
  expect(events).toEqual([]);

  sandbox.inject({ type: 'refuse-connection' });
  sandbox.dropConnections();
  await until(() => first.lines.filter((line) => line.includes('Down')).length > 1);
  await first.stop();
  await start().untilState('down');
  sandbox.clearFaults();
  await until(() => events.length > 1);
  expect(events.map(({ type }) => type)).toEqual(['login.down', 'login.up']);
});

test('a notice about several domains stays at the registry until a queue holds the event of each', async () => {
  const names = ['a.uk', 'b.uk', 'c.uk'].map((name) => `<domainName>${name}</domainName>`).join('');
  const uri = 'http://www.nominet.org.uk/epp/xml/std-notifications-1.2';
  const notice = `<msgQ count="1" id="7"/><resData><relData xmlns="${uri}"><domainListData>${names}</domainListData></relData></resData>`;
  let heldAtAck;
  const registry = await scriptedRegistry(defer, ({ verb, xml, clTRID }) => {
    if (xml.includes('op="ack"')) heldAtAck = events.map(({ data }) => data.name);
    if (verb !== 'poll') return undefined;
    return heldAtAck ? response(1300, clTRID) : response(1301, clTRID, notice);
  });
  const events = poll(startEngine(defer, registry, { tls: false }), 10, async () => events.length !== 2);
  expect(await until(() => heldAtAck)).toEqual(['a.uk', 'b.uk', 'b.uk', 'c.uk']);
  expect(events[2].id).toBe(events[1].id);
});

test('notices under one id are told apart by their payload, and one that is never removed is not repeated at full speed', async () => {
  let acknowledged = 0;
  const registry = await scriptedRegistry(defer, ({ verb, xml, clTRID }) => {
    if (verb !== 'poll' || (xml.includes('msgID') && ++acknowledged)) return undefined;
    const payload = `<resData><x xmlns="urn:example:x">${Math.min(acknowledged, 1)}</x></resData>`;
    return response(1301, clTRID, `<msgQ count="1" id="1"><msg>News</msg></msgQ>${payload}`);
  });
  const login = startEngine(defer, registry, { tls: false });
  const events = poll(login, NEVER_MS);
  await until(() => login.lines.some((line) => line.includes('Polling waits')));
  expect([events.length, new Set(events.map(({ id }) => id)).size]).toEqual([2, 2]);
});
