import { freePort } from '../../scripts/harness/network';
import { closedNode } from '../amqp/harness';
import { relayTo } from '../client/relay';
import { useDefer } from '../support/defer';
import { withPostgres } from '../support/postgres';
import { post, prepareHosts, untilStandingBy } from './hosts';
import { attach, preloading, until } from './installation';

const defer = useDefer();
const name = 'example.test';
const keyed = (idempotencyKey) => ({ idempotencyKey });

withPostgres('two supervisors', () => {
  test('share the logins, say who owns which, and hand over at a stop', async () => {
    const { serve, stage, sandbox, eppq } = await prepareHosts(defer, { logins: ['a', 'b'] });
    const first = await serve().untilServing();
    const port = await freePort();
    const second = serve({ env: { EPPQ_MONITOR_PORT: String(port) } });
    const moved = await until(() => stage.logins.find((login) => second.isServing(login) && first.isStandingBy(login)));
    const kept = stage.logins.find((login) => login !== moved);

    const pidOf = ({ log }) => log[0].pid;
    const places = (owner, standby) => ({ owner: { pid: pidOf(owner) }, standbys: [{ pid: pidOf(standby) }] });
    const status = await until(async () => {
      const { ok, logins } = JSON.parse((await eppq(['status', '--json'])).stdout);
      return ok && logins.every(({ standbys }) => standbys.length === 1) && logins;
    });
    expect(status.find(({ registry }) => registry === kept)).toMatchObject(places(first, second));
    expect(status.find(({ registry }) => registry === moved)).toMatchObject(places(second, first));
    const ready = async (query) => (await fetch(`http://127.0.0.1:${port}/readyz?${query}`)).status;
    const queries = ['', `owner&registry=${moved}`, `owner&registry=${kept}`];
    expect(await Promise.all(queries.map(ready))).toEqual([200, 200, 503]);

    const create = (service, domain, key) => post(service, kept, 'createDomain', { name: domain }, key);
    expect(await create(first, name, 'order-1')).toMatchObject({ status: 200, outcome: 'done' });
    expect(await create(second, name, 'order-1')).toMatchObject({ status: 200, replayed: true });
    expect(await create(second, 'other.test', 'order-2')).toMatchObject({
      ...{ status: 503, outcome: 'unsent' },
      error: { message: expect.stringContaining(`this host does not own the login ${kept}`) },
    });
    expect(sandbox.sessions()).toBe(2);

    expect(await first.stop()).toBe(0);
    const { call } = await attach(defer, stage);
    expect(await call(kept, 'createDomain', { name }, keyed('order-1'))).toMatchObject({ replayed: true });
    expect(sandbox.ledger).toHaveLength(1);
  });

  test('after a kill, the one placed by -r settles the write in flight, and takes only its own login', async () => {
    const { serve, stage, sandbox } = await prepareHosts(defer, {
      ...{ logins: ['a', 'b'], registry: { enforceCurExpDate: false } },
      login: { commandTimeoutMs: 20_000 },
    });
    const first = await serve({ flags: ['-r', 'ote-a'] }).untilServing(['ote-a']);
    const second = await untilStandingBy(serve({ flags: ['-r', 'ote-a'] }));
    const { call } = await attach(defer, stage);
    await call('ote-a', 'createDomain', { name });
    sandbox.inject({ type: 'stall-after', command: 'renewDomain' });
    const renewal = call('ote-a', 'renewDomain', { name });
    await until(() => sandbox.ledger.length === 2);
    first.signal('SIGKILL');

    expect(await renewal).toMatchObject({ outcome: 'done', recovered: true });
    await second.untilServing(['ote-a']);
    expect([sandbox.sessions('reg-b'), sandbox.ledger.length]).toEqual([0, 2]);
  });

  test('offer a refused password once between them', async () => {
    const { serve, sandbox } = await prepareHosts(defer, { login: { password: 'not-this-one' } });
    const isWaiting = async (service) =>
      /password/.test((await post(service, 'ote-a', 'infoDomain', { name })).error.message);
    const first = serve();
    await until(() => isWaiting(first));
    const second = await untilStandingBy(serve());
    await first.stop();

    await until(() => isWaiting(second));
    expect(sandbox.sent('login')).toHaveLength(1);
  });

  test('send nothing twice though one freezes between recording a write and sending it', async () => {
    const { serve, sandbox } = await prepareHosts(defer, {
      ...{ failoverMs: 2000, config: { rabbitmq: undefined } },
      ...{ registry: { enforceCurExpDate: false }, login: { commandTimeoutMs: 1000 } },
    });
    const first = serve({ env: preloading('freeze-when-recorded.js') });
    await until(async () => (await post(first, 'ote-a', 'createDomain', { name }, 'order-1')).success);
    const second = await untilStandingBy(serve());
    const frozenPid = first.childPid('ote-a');
    const renew = (service) => post(service, 'ote-a', 'renewDomain', { name }, 'order-2');
    const firstRenewal = renew(first);
    await until(() => sandbox.ledger.length === 2);
    process.kill(frozenPid, 'SIGCONT');

    expect((await firstRenewal).outcome).toMatch(/^(done|unknown)$/);
    await until(() => first.childPid('ote-a') !== frozenPid && first.isStandingBy('ote-a'));
    expect(await until(async () => (await renew(second)).success)).toBe(true);
    expect([sandbox.sent('renewDomain').length, sandbox.ledger.length]).toEqual([1, 2]);
  });

  test('move a login away from the one that cannot reach the broker', async () => {
    const { serve, stage } = await prepareHosts(defer, { failoverMs: 2000 });
    const withoutBroker = serve({ env: { EPPQ_AMQP_URL: await closedNode() } });
    await until(async () => (await post(withoutBroker, 'ote-a', 'hello', {})).success);
    await serve().untilServing();

    const { call } = await attach(defer, stage);
    expect(await call('ote-a', 'createDomain', { name })).toMatchObject({ outcome: 'done' });
  });
});

withPostgres('while PostgreSQL is away', () => {
  test('a write waits in its queue, and the registry is left alone', async () => {
    const { serve, stage, sandbox, database } = await prepareHosts(defer);
    const relay = await relayTo(defer, database.url);
    const service = await serve({ env: { EPPQ_JOURNAL_URL: relay.url } }).untilServing();
    const { call, queueState } = await attach(defer, stage);
    const owner = service.childPid('ote-a');
    relay.goAway();
    await until(() => sandbox.sessions() === 0 && service.childPid('ote-a') !== owner);
    const reply = call('ote-a', 'createDomain', { name }, keyed('order-1'));
    await until(async () => (await queueState(stage.names.queue('ote-a'))).messageCount === 1);

    const overHttp = (key) => post(service, 'ote-a', 'createDomain', { name: 'other.test' }, key);
    expect(await overHttp()).toMatchObject({ status: 503, outcome: 'unsent' });
    expect(await overHttp('order-2')).toMatchObject({ status: 504, outcome: 'unknown' });
    expect(sandbox.sent('createDomain')).toEqual([]);
    relay.comeBack();
    expect(await reply).toMatchObject({ outcome: 'done' });
    expect(sandbox.ledger).toMatchObject([{ name }]);
  });

  test('an HTTP caller whose answer cannot be stored is told so in time', async () => {
    const { serve, sandbox, database } = await prepareHosts(defer, {
      ...{ config: { rabbitmq: undefined }, login: { unknownAfterMs: 300 } },
    });
    const relay = await relayTo(defer, database.url);
    const service = await serve({ env: { EPPQ_JOURNAL_URL: relay.url } }).untilServing();
    sandbox.on('command', ({ command }) => command === 'createDomain' && relay.goAway());

    expect(await post(service, 'ote-a', 'createDomain', { name })).toMatchObject({ status: 504, outcome: 'unknown' });
    expect(sandbox.ledger).toHaveLength(1);
  });

  test('an answer that could not be stored is kept until it can', async () => {
    const { serve, stage, sandbox, database } = await prepareHosts(defer);
    const relay = await relayTo(defer, database.url);
    await serve({ env: { EPPQ_JOURNAL_URL: relay.url } }).untilServing();
    const { call } = await attach(defer, stage);
    sandbox.on('command', ({ command }) => command === 'createDomain' && relay.goAway());
    const reply = call('ote-a', 'createDomain', { name }, keyed('order-1'));
    await until(() => sandbox.sessions() === 0);
    relay.comeBack();

    // Only the registry's own answer has its transaction id; settling cannot find that out.
    expect(await reply).toMatchObject({ outcome: 'done', replayed: true, serverTransactionId: expect.any(String) });
    expect(sandbox.sent('createDomain')).toHaveLength(1);
  });
});
