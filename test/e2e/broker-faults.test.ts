import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'amqplib';
import { logIn } from '../../scripts/harness/network';
import { canStartPrivateBroker, startPrivateBroker } from '../../scripts/harness/private-broker';
import { useDefer } from '../support/defer';
import { attach, install, prepare, until } from './installation';

const defer = useDefer();
const deferToEnd = useDefer(afterAll);
const name = 'example.test';
const LONG_MS = 180_000;

(canStartPrivateBroker() ? describe : describe.skip)('with a broker of its own', () => {
  let broker;
  // One message is stored before the first test restarts the node, and the second test looks for it.
  beforeAll(async () => {
    broker = await startPrivateBroker(deferToEnd);
    const connection = await connect(broker.url);
    const channel = await connection.createConfirmChannel();
    await channel.assertQueue('kept', { durable: true });
    channel.sendToQueue('kept', Buffer.from('message'), { persistent: true });
    await channel.waitForConfirms();
    await connection.close();
  }, LONG_MS);

  test(
    'the broker may be down at the start, and SIGTERM does not wait for it',
    async () => {
      await broker.stop();
      await expect(logIn(broker.url)).rejects.toThrow('ECONNREFUSED');
      const { stage, serve } = await prepare(defer, { url: broker.url });
      const untilBrokerError = (service) =>
        until(() => service.log.find(({ msg }) => msg.startsWith('No contact with the broker')));
      const first = serve();
      expect((await untilBrokerError(first)).msg).not.toContain('guest');
      expect(await first.stop()).toBe(0);

      const second = serve();
      await untilBrokerError(second);
      await broker.start();
      await second.untilServing();
      expect((await (await attach(defer, stage)).call('ote-a', 'hello')).outcome).toBe('done');
    },
    LONG_MS,
  );

  test('a stopped node has come back at the same address with its queues', async () => {
    expect(await broker.ctl('list_queues', 'name', 'messages')).toMatch(/^kept\s+1$/m);
  });

  test(
    'during an alarm no write starts, and afterwards all are answered',
    async () => {
      const { sandbox, stage, serve } = await prepare(defer, { url: broker.url });
      await (await serve().untilServing()).stop();
      const { publish, channel, take } = await attach(defer, stage);
      const { queue: replyTo } = await channel.assertQueue('', { exclusive: true });
      await publish('ote-a', { command: 'createDomain', data: { name } }, { replyTo, correlationId: 'c1' });

      await broker.ctl('set_vm_memory_high_watermark', '0');
      const service = serve();
      await until(() => service.log.find(({ msg }) => msg.includes('has an alarm')));
      await sleep(300);
      const charged = sandbox.ledger.length;
      await broker.ctl('set_vm_memory_high_watermark', '0.4');
      expect(charged).toBe(0);
      expect(JSON.parse((await take(replyTo)).content.toString())).toMatchObject({ outcome: 'done', resultCode: 1000 });
    },
    LONG_MS,
  );

  test(
    'a write in flight when the broker closes its connections is answered, and not repeated',
    async () => {
      const { sandbox, stage, publish } = await install(defer, {
        url: broker.url,
        listens: false,
        login: { commandTimeoutMs: 30_000 },
      });
      sandbox.inject({ type: 'stall-after', command: 'createDomain', ms: 3000 });
      await publish('ote-a', { command: 'createDomain', data: { name } }, { messageId: 'm1' });
      await until(() => sandbox.ledger[0]);
      await broker.ctl('close_all_connections', 'a test');

      const { take } = await attach(defer, stage);
      const [first, second] = [await take(stage.names.events), await take(stage.names.events)];
      expect(JSON.parse(first.content.toString()).data.outcome).toBe('done');
      expect(second.properties.messageId).toBe(first.properties.messageId);
      expect(sandbox.sent('createDomain')).toHaveLength(1);
    },
    LONG_MS,
  );

  test('a killed node refuses connections', async () => {
    await broker.kill();
    await expect(logIn(broker.url)).rejects.toThrow('ECONNREFUSED');
  });
});
