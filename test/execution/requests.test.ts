import { useDefer } from '../support/defer';
import { HOLDER, openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();
const name = 'example.test';

async function setUp(settings = {}, options = {}) {
  const sandbox = await openSandbox(defer, options);
  const login = startEngine(defer, sandbox, settings);
  await login.untilState('up');
  return { sandbox, ...login };
}

test('a reply has the fixed fields, and echoes what identifies its request', async () => {
  const { call, sandbox } = await setUp();
  const fields = { idempotencyKey: 'order-1', transactionId: 'mine-1', includeRaw: true };
  expect(
    await call('createDomain', { name, period: 2, authInfo: 'Code-123' }, fields, { correlationId: 'c1' }),
  ).toMatchObject({
    success: true,
    outcome: 'done',
    registry: 'ote-a',
    command: 'createDomain',
    resultCode: 1000,
    resultMessage: 'Command completed successfully',
    data: { name, crDate: sandbox.domain(name).crDate, exDate: sandbox.domain(name).exDate },
    transactionId: 'mine-1',
    serverTransactionId: sandbox.ledger[0].svTRID,
    idempotencyKey: 'order-1',
    correlationId: 'c1',
    raw: expect.stringContaining('creData'),
  });
  const refusal = await call('createDomain', { name });
  expect(refusal).toMatchObject({ success: false, data: null, error: { type: 'object-exists', retryable: false } });
  expect(refusal).not.toHaveProperty('raw');
});

const nested = (levels) => `${'{"a":'.repeat(levels)}1${'}'.repeat(levels)}`;

test.each(
  [
    ['{"command": "hello", "secret-1', 'invalid-request', ['request']],
    ['[]', 'invalid-request', ['request']],
    ['', 'invalid-request', ['request']],
    [Buffer.from('{"command":"hello"}', 'utf16le'), 'invalid-request', ['request']],
    [Buffer.from('{"command":"hello","data":{"a":"ë"}}', 'latin1'), 'invalid-request', ['request']],
    [`{"command":"hello","data":${nested(32)}}`, 'invalid-request', ['request']],
    [`{"command":"hello","data":${nested(100_000)}}`, 'invalid-request', ['request']],
    [`{"command":"hello","pad":"${'x'.repeat(2 ** 20)}"}`, 'invalid-request', ['request']],
    ['{"command":"createDomian"}', 'unknown-command', ['command']],
    ['{"command":"login"}', 'not-allowed', []],
    ['{"data":{}}', 'invalid-request', ['command']],
    ['{"command":"hello","deadline":"tomorrow","dryrun":true}', 'invalid-request', ['deadline', 'dryrun']],
    ['{"command":"hello","transactionId":"x"}', 'invalid-request', ['transactionId']],
    ['{"command":"deleteDomain","data":{"name":"a.test","dryRun":true}}', 'invalid-request', ['data.dryRun']],
    [
      '{"command":"createDomain","data":{"name":"a\\u0007.test","peroid":2}}',
      'invalid-request',
      ['data.name', 'data.peroid'],
    ],
    ['{"command":"createHost","data":{"name":"ns.a.test","addr":["1.2.3"]}}', 'invalid-request', ['data.addr[0]']],
  ].map(([body, ...rest]) => [String(body).slice(0, 70), Buffer.from(body), ...rest]),
)('%j is invalid, and nothing is sent', async (_, body, type, fields) => {
  const { send, sandbox } = await setUp();
  const reply = await send(body);
  expect(reply).toMatchObject({ outcome: 'invalid', resultCode: null, error: { type } });
  expect(reply.error.details.map(({ field }) => field).sort()).toEqual(fields);
  expect(JSON.stringify(reply)).not.toContain('secret-1');
  expect(sandbox.commands).toHaveLength(1);
});

test('a byte-order mark and an empty PHP array are read as meant', async () => {
  const { send } = await setUp();
  expect((await send(Buffer.from('\ufeff{"command":"hello","data":[]}'))).outcome).toBe('done');
});

test.each(['R&D;x', 'a&amp;b', '<x>', 'Zoë 北京', '&#252;]]>'])('%s reaches the registry as given', async (text) => {
  const { call } = await setUp();
  await call('createContact', { ...HOLDER, id: 'holder1', org: text, authInfo: `pw${text}` });
  const { data } = await call('infoContact', { id: 'holder1' });
  expect([Object.values(data.postalInfo)[0].org, data.authInfo]).toEqual([text, `pw${text}`]);
});

test('a dry run shows the XML, and neither sends nor records anything', async () => {
  const { call, sandbox, journal } = await setUp();
  const reply = await call('createDomain', { name }, { dryRun: true, idempotencyKey: 'k' });
  expect(reply).toMatchObject({ success: true, outcome: 'validated', data: { xml: expect.stringContaining(name) } });
  expect([sandbox.commands.length, await journal.find({})]).toEqual([1, []]);
});

test('a deadline is checked when the frame would be written, not on arrival', async () => {
  const { call, sandbox } = await setUp();
  sandbox.inject({ type: 'stall-before', ms: 1200 });
  const slow = call('infoDomain', { name: 'slow.test' });
  await until(() => sandbox.sent('infoDomain')[0]);
  const deadline = new Date(Date.now() + 100).toISOString();
  const late = await Promise.all(
    ['createDomain', 'checkDomain'].map((command, n) => call(command, { name: `d${n}.test` }, { deadline })),
  );
  expect(late.map(({ outcome, error }) => [outcome, error.type])).toEqual(Array(2).fill(['unsent', 'deadline-passed']));
  await slow;
  expect(sandbox.commands).toHaveLength(2);
});

test('allow admits reads as a group, and writes by name', async () => {
  const { call } = await setUp({ allow: ['read', 'createHost'] });
  const xml = '<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><hello/></epp>';
  const replies = await Promise.all([
    call('transferDomain', { name, op: 'query' }),
    call('createHost', { name: 'ns.example.net' }),
    call('transferDomain', { name, op: 'approve' }),
    call('sendCommand', { xml }),
  ]);
  expect(replies.map(({ error }) => error?.type === 'not-allowed')).toEqual([false, false, true, true]);
});

test('only the worker acknowledges messages while it polls', async () => {
  const { call } = await setUp({ poll: {} });
  const xml = '<epp xmlns="urn:ietf:params:xml:ns:epp-1.0"><command><poll op="ack" msgID="1"/></command></epp>';
  expect((await call('poll', { op: 'ack', msgID: '1' })).error.type).toBe('not-allowed');
  expect((await call('sendCommand', { xml })).error.type).toBe('not-allowed');
  expect((await call('poll', { op: 'req' })).resultCode).toBe(1300);
});

test('an extension that the login did not negotiate is unsupported', async () => {
  const { call } = await setUp({ extensions: [] });
  const reply = await call('updateDomain', { name, extension: { secDNS: { rem: { all: true } } } });
  expect(reply.error).toMatchObject({ type: 'unsupported', details: [{ field: 'data.extension.secDNS' }] });
});

test('input that has no effect is reported in warnings, on a replay too', async () => {
  const { call } = startEngine(defer, await openSandbox(defer));
  const create = () => call('createDomain', { name: 'held.test', status: 'clientHold' }, { idempotencyKey: 'held' });
  const warned = { outcome: 'done', warnings: [{ field: 'data.status' }] };
  expect([await create(), await create()]).toMatchObject([warned, { ...warned, replayed: true }]);
});
