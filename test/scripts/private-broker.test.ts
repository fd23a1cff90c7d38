import { connect } from 'amqplib';
import { logIn } from '../../scripts/harness/network';
import { canStartPrivateBroker, startPrivateBroker } from '../../scripts/harness/private-broker';
import { useDefer } from '../support/defer';
import { descendantsOf, liveProcesses, until, Workplace } from './script';

const withRabbitMq = canStartPrivateBroker() ? test : test.skip;

const defer = useDefer();

withRabbitMq(
  'a stopped node comes back at the same address with its queues',
  async () => {
    const broker = await startPrivateBroker(defer);
    const connection = await connect(broker.url);
    const channel = await connection.createConfirmChannel();
    await channel.assertQueue('kept', { durable: true });
    channel.sendToQueue('kept', Buffer.from('message'), { persistent: true });
    await channel.waitForConfirms();
    await connection.close();

    await broker.stop();
    await expect(logIn(broker.url)).rejects.toThrow('ECONNREFUSED');
    await broker.start();
    expect(await broker.ctl('list_queues', 'name', 'messages')).toMatch(/^kept\s+1$/m);
    await broker.kill();
    await expect(logIn(broker.url)).rejects.toThrow('ECONNREFUSED');
  },
  180_000,
);

withRabbitMq.each([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('nothing is left after %s during the start', async (signal, code) => {
  const place = new Workplace();
  defer(() => place.remove());
  const { pid, ended } = place.script('await provideBroker(defer); await new Promise(() => {});', {
    PATH: process.env.PATH,
  });
  await until(() => descendantsOf(pid).some(({ command }) => command.includes('erl_child_setup')));
  const started = descendantsOf(pid).map((child) => child.pid);
  expect(place.leftOnDisk()).toHaveLength(1);

  process.kill(-pid, signal);
  expect((await ended).code).toBe(code);
  if (signal === 'SIGKILL') await until(() => place.leftOnDisk().length === 0);
  expect(place.leftOnDisk()).toEqual([]);
  await until(() => !liveProcesses().some((live) => started.includes(live.pid)));
});
