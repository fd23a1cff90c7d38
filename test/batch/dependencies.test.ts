import Database from 'libsql';
import { jsonLines, setUpCli } from '../cli/harness';
import { useDefer } from '../support/defer';

const defer = useDefer(afterAll);
const NS = ['ns1.example.net'];
let cli;

beforeAll(async () => {
  cli = await setUpCli(defer, { registry: { pendingCreateMs: null }, login: { sessions: 2 } });
  await cli.a('create-host', NS[0]);
});

const row = (command, data, more = {}) => ({ command, data, ...more });
const create = (name, more = {}) => row('createDomain', { name, ...more });
const delegate = (name, ns = NS) => row('updateNameservers', { name, ns });
const renew = (name, more = {}) => row('renewDomain', { name }, more);
const contact = (id) => row('createContact', { id, name: 'Ann', city: 'Cork', country: 'IE', email: 'a@example.net' });
const nsOf = async (name) => JSON.parse((await cli.a('info-domain', name, '-j')).stdout).data.ns;

/** `outcomes` has `skipped` for a row whose prerequisite failed. */
async function batch(file, rows, ...flags) {
  const lines = rows.map((one) => JSON.stringify({ registry: 'ote-a', ...one }));
  const ran = await cli.any('batch', cli.write(file, lines.join('\n')), ...flags);
  const results = jsonLines(ran.stdout);
  const outcomes = results.map(({ outcome, error }) => (error?.type === 'prerequisite-failed' ? 'skipped' : outcome));
  return { ...ran, results, outcomes: outcomes.join(' ') };
}

function editState(sql) {
  const db = new Database(cli.path('.eppq-batch/runs.sqlite'));
  db.exec(sql);
  db.close();
}

describe('a row whose prerequisite is not done', () => {
  test("leaves another customer's domain alone, in every pass, until the create succeeds", async () => {
    await cli.a('create-domain', 'held.test');
    const glue = row('createHost', { name: 'ns.held.test', addr: '192.0.2.1' });
    const rows = [create('held.test'), delegate('held.test'), renew('held.test'), glue];
    for (const window of ['100', '1']) {
      const ran = await batch('held', rows, '--window', window);
      expect(ran).toMatchObject({ code: 3, outcomes: 'refused skipped skipped skipped' });
      expect(ran.results[1].error.message).toContain('line 1 (createDomain of held.test), which is refused');
    }
    expect(await batch('held', rows.slice(1))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/Line 1: updateNameservers .* createDomain that was not done[^]*--send-changed/),
    });
    expect(await nsOf('held.test')).toEqual([]);

    await cli.a('delete-domain', 'held.test');
    expect((await batch('held', rows)).outcomes).toBe('done done done done');
    expect(await nsOf('held.test')).toEqual(NS);
  });

  test('is sent all the same if that was the create of a name server which exists already', async () => {
    const rows = [row('createHost', { name: NS[0] }), create('served.test', { ns: NS })];
    expect((await batch('served', rows)).outcomes).toBe('refused done');
  });

  test('is skipped along a chain, while reads, other objects and other failures skip nothing', async () => {
    await batch('holder', [contact('taken1')]);
    const rows = [
      { ...contact('taken1'), idempotencyKey: 'other-customer' },
      create('chain.test', { registrant: 'taken1' }),
      delegate('chain.test'),
      row('checkDomain', { name: 'chain.test' }),
      row('infoDomain', { name: 'free.test' }),
      create('free.test'),
      delegate('free.test', ['absent.example.net']),
      renew('free.test'),
    ];
    expect((await batch('chain', rows)).outcomes).toBe('refused skipped skipped done refused done refused done');
    await cli.a('create-host', 'absent.example.net');
    expect((await batch('chain', rows.slice(1))).outcomes).toBe('done done done done done done done');
  });

  test('is not overtaken by later rows while it waits', async () => {
    await cli.a('create-domain', 'order.test');
    const host = 'ns2.example.net';
    const rows = [row('createHost', { name: host }), delegate('order.test', [host]), delegate('order.test')];
    expect((await batch('order', rows)).outcomes).toBe('done done done');
    expect(await nsOf('order.test')).toEqual(NS);
  });

  test('is skipped when the create is unknown', async () => {
    // Nothing can be looked up about a raw frame whose answer is lost.
    const { stdout } = await cli.a('create-domain', 'lost.test', '--dry-run', '-j');
    cli.sandbox.inject({ type: 'hang-up-after', command: 'createDomain' });
    const rows = [row('sendCommand', { xml: JSON.parse(stdout).data.xml }), delegate('lost.test')];
    expect((await batch('lost', rows)).outcomes).toBe('unknown skipped');
  });

  test('is sent once its own pending create has been approved', async () => {
    const names = ['pending1.test', 'pending2.test'];
    const rows = names.flatMap((name) => [create(name), delegate(name)]);
    expect((await batch('pending', rows)).outcomes).toBe('pending skipped pending skipped');
    cli.sandbox.decide(names[0], true);
    cli.sandbox.decide(names[1], false);
    await cli.a('create-domain', names[1]);
    cli.sandbox.decide(names[1], true);
    expect((await batch('pending', rows)).outcomes).toBe('pending done pending skipped');
  });

  test('waits for a pending transfer to be approved, but may cancel it', async () => {
    const names = ['moving1.test', 'moving2.test'];
    const authInfo = 'Secret-1234567890-abcdef';
    for (const name of names) await cli.b('create-domain', name, '--auth-info', authInfo);
    const rows = [
      ...names.map((name) => row('transferDomain', { name, op: 'request', authInfo })),
      row('transferDomain', { name: names[1], op: 'cancel' }),
      delegate(names[0]),
    ];
    expect((await batch('moving', rows)).outcomes).toBe('pending pending done skipped');
    await cli.b('call', 'transferDomain', JSON.stringify({ name: names[0], op: 'approve' }));
    expect((await batch('moving', rows)).outcomes).toBe('pending pending done done');
  });

  test('is sent once a create that an earlier run left unknown is found in the journal', async () => {
    await batch('open', [create('open.test')]);
    editState("UPDATE writes SET outcome = 'sent', reply = NULL WHERE objects = 'domain:open.test'");
    const rows = [create('open.test'), delegate('open.test')];
    expect((await batch('open', rows)).outcomes).toBe('done done');
  });

  test('is looked up in the journal, and not sent, if an earlier pass may have sent it', async () => {
    await cli.a('create-domain', 'doubt.test');
    const rows = [create('doubt.test'), delegate('doubt.test')];
    await batch('doubt', rows);
    editState("UPDATE writes SET outcome = 'sent', reply = NULL WHERE objects = 'domain:doubt.test' AND line = 2");
    expect((await batch('doubt', rows)).outcomes).toBe('refused unknown');
    expect(await nsOf('doubt.test')).toEqual([]);
  });

  test('can be named in after, in JSON Lines and in CSV', async () => {
    const rows = [
      renew('absent.test', { idempotencyKey: 'order 1' }),
      { ...create('after1.test'), idempotencyKey: 'order 2' },
      { ...create('after2.test'), after: 'order 1' },
      { ...create('after3.test'), after: ['order 2'] },
    ];
    expect((await batch('after', rows)).outcomes).toBe('refused done skipped done');
    const table = cli.write('after.csv', 'name,after\nafter4.test,order 2|order 1\nafter5.test,order 2');
    const { stdout } = await cli.a('batch', table, '--command', 'createDomain');
    expect(jsonLines(stdout).map(({ outcome }) => outcome)).toEqual(['unsent', 'done']);
  });
});

describe('a problem with the account', () => {
  test('a lack of funds stops only that login, after the rows in flight, and the other rows can be resumed', async () => {
    const names = [1, 2, 3, 4, 5].map((number) => `funds${number}.test`);
    const rows = [...names.map((name) => create(name)), { ...create('funds6.test'), registry: 'ote-b' }];
    cli.sandbox.setPrices({ create: '10.00' });
    cli.sandbox.setBalance('reg-a', '0.00');
    const stopped = await batch('funds', rows, '--window', '2', '-q');
    cli.sandbox.setBalance('reg-a', null);
    expect(stopped).toMatchObject({ code: 3, outcomes: 'refused refused unsent unsent unsent done' });
    expect(stopped.stderr).toMatch(
      /to ote-a, because the registry cannot bill .*line \d.*Add funds[^]*again to resume/,
    );
    expect((await batch('funds', rows)).outcomes).toBe('done done done done done done');
  });

  test('a write that the login does not allow stops only that command', async () => {
    cli.configure({ registries: { 'ote-a': { ...cli.registries['ote-a'], allow: ['read', 'createDomain'] } } });
    const rows = [renew('no1.test'), renew('no2.test'), create('yes.test')];
    const ran = await batch('allow', rows, '--window', '1');
    cli.configure({});
    expect(ran.outcomes).toBe('invalid unsent done');
    expect(ran.stderr).toContain('Stopped sending renewDomain to ote-a');
  });
});
