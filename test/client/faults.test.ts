import { connect } from '../../src';
import { install, until } from '../e2e/installation';
import { useDefer } from '../support/defer';
import { relayTo } from './relay';

const defer = useDefer(afterAll);
let site;
const chargesFor = (name) => site.sandbox.ledger.filter((charge) => charge.name === name).length;
const sentFor = (name) => site.sandbox.sent('createDomain').filter(({ xml }) => xml.includes(`>${name}<`));

beforeAll(async () => {
  site = await install(defer, { login: { commandTimeoutMs: 20_000 } });
}, 60_000);

async function clientBehindRelay() {
  const relay = await relayTo(defer, site.stage.url);
  const errors = [];
  const onError = ({ message }) => errors.push(message);
  const client = await connect({ url: relay.url, exchange: site.stage.exchange, registry: 'ote-a', onError });
  defer(() => client.close());
  await client.hello();
  return { relay, client, errors };
}

test('a write whose reply is lost with the connection is published again, and charged once', async () => {
  const { relay, client, errors } = await clientBehindRelay();
  const data = { name: 'lost.test' };
  relay.dropIncoming();
  const reply = client.createDomain(data);
  await until(() => chargesFor('lost.test'));
  data.name = 'changed-meanwhile.test';
  relay.cut();
  expect(await reply).toMatchObject({ outcome: 'done', replayed: true, data: { name: 'lost.test' } });
  expect(sentFor('lost.test')).toHaveLength(1);
  expect(errors).toEqual([expect.stringContaining('no contact with the broker')]);
});

test('while the broker is unreachable a call waits, and a call that times out unpublished is unsent', async () => {
  const { relay, client, errors } = await clientBehindRelay();
  relay.goAway();
  await until(() => errors[0]);
  const patient = client.createDomain({ name: 'patient.test' });
  const hasty = await client.createDomain({ name: 'hasty.test' }, { timeoutMs: 50 });
  expect(hasty).toMatchObject({ outcome: 'unsent', error: { message: expect.stringContaining('no contact') } });
  relay.comeBack();
  expect((await patient).outcome).toBe('done');
  expect(sentFor('hasty.test')).toEqual([]);
});

test('a write that may have been sent stays unknown on a repeat while the broker is unreachable', async () => {
  const { relay, client } = await clientBehindRelay();
  const [data, stop] = [{ name: 'doubt.test' }, new AbortController()];
  relay.dropIncoming();
  const first = client.createDomain(data, { signal: stop.signal });
  await until(() => chargesFor(data.name));
  relay.goAway();
  stop.abort();
  const { outcome, idempotencyKey } = await first;
  expect(outcome).toBe('unknown');
  expect((await client.createDomain(data, { idempotencyKey, timeoutMs: 50 })).outcome).toBe('unknown');
  relay.comeBack();
  expect(await client.createDomain(data, { idempotencyKey })).toMatchObject({ outcome: 'done', replayed: true });
});

test('a refusal is reported as unknown while the copy of an abandoned call can still arrive', async () => {
  const { relay, client } = await clientBehindRelay();
  const [data, stop] = [{ name: 'abandoned.test' }, new AbortController()];
  const firstCopy = relay.holdOutgoing();
  const first = client.createDomain(data, { signal: stop.signal });
  await until(() => firstCopy.holds(data.name));
  stop.abort();
  const { idempotencyKey } = await first;
  relay.cut();
  site.sandbox.inject({ type: 'fail-before', command: 'createDomain', ...data, code: 2104 });
  const second = await client.createDomain(data, { idempotencyKey });
  expect(second).toMatchObject({ outcome: 'unknown', error: { message: expect.stringContaining('was refused') } });
  firstCopy.release();
  await until(() => chargesFor(data.name));
  expect(await client.createDomain(data, { idempotencyKey })).toMatchObject({ outcome: 'done', replayed: true });
});

test('an enqueued write with no confirm is unknown', async () => {
  const { relay, client } = await clientBehindRelay();
  relay.dropIncoming();
  expect((await client.enqueue('createDomain', { name: 'mute.test' }, { timeoutMs: 50 })).outcome).toBe('unknown');
  await until(() => chargesFor('mute.test'));
  relay.cut();
});

test('during a broker alarm, writes are held back', async () => {
  const { relay, client } = await clientBehindRelay();
  relay.setAlarm(true);
  await until(async () => (await client.hello({}, { timeoutMs: 50 })).error?.message.includes('has an alarm (low)'));
  const held = client.createDomain({ name: 'held.test' });
  expect((await client.createDomain({ name: 'alarm.test' }, { timeoutMs: 50 })).outcome).toBe('unsent');
  expect(sentFor('held.test')).toEqual([]);
  relay.setAlarm(false);
  expect((await held).outcome).toBe('done');
  expect(sentFor('alarm.test')).toEqual([]);
});

test("a retry's refusal is not final while the first copy can still arrive", async () => {
  const refusedOnRetry = async (name) => {
    const { relay, client } = await clientBehindRelay();
    site.sandbox.inject({ type: 'fail-before', command: 'createDomain', name, code: 2104 });
    const firstCopy = relay.holdOutgoing();
    const reply = client.createDomain({ name }, { timeoutMs: 4000, transactionId: name });
    await until(() => firstCopy.holds(name));
    relay.cut();
    await until(() => sentFor(name)[0]);
    return { reply, firstCopy };
  };
  const skippedOnRetry = async () => {
    const { relay, client } = await clientBehindRelay();
    const firstCopy = relay.holdOutgoing();
    const reply = client.createDomain({ name: 'skipped.test' }, { timeoutMs: 4000, after: 'never-used' });
    await until(() => firstCopy.holds('skipped.test'));
    relay.cut();
    return reply;
  };
  const skipped = skippedOnRetry();
  const [late, never] = await Promise.all(['late.test', 'never.test'].map(refusedOnRetry));
  late.firstCopy.release();
  expect(await late.reply).toMatchObject({ outcome: 'done', replayed: true, transactionId: 'late.test' });
  expect(sentFor('late.test').map(({ xml }) => xml.includes('<clTRID>late.test'))).toEqual([false, true]);
  expect(await never.reply).toMatchObject({ outcome: 'refused', resultCode: 2104 });
  expect(await skipped).toMatchObject({ outcome: 'unsent', error: { type: 'prerequisite-failed' } });

  // The caller has been told that the write was refused, so the first copy must not be carried out when it arrives.
  never.firstCopy.release();
  await until(() => site.service.log.filter(({ error }) => error === 'deadline-passed').length === 2);
  expect([chargesFor('late.test'), chargesFor('never.test')]).toEqual([1, 0]);
});
