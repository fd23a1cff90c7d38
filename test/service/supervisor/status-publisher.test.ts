import { EventEmitter } from 'node:events';
import pino from 'pino';
import { until } from '../../../scripts/harness/until';
import { StatusPublisher } from '../../../src/service/supervisor/status-publisher';
import { silentNode } from '../../amqp/harness';
import { useDefer } from '../../support/defer';

const defer = useDefer();

test('a supervisor stops without waiting for a PostgreSQL that does not answer', async () => {
  const silent = await silentNode(defer);
  const journal = { url: silent.url.replace('amqp', 'postgres'), failoverMs: 600_000 };
  const supervisor = Object.assign(new EventEmitter(), { logins: () => [] });
  const stopping = new AbortController();
  const publishing = new StatusPublisher(supervisor, () => journal, pino({ level: 'silent' })).run(stopping.signal);
  await until(() => silent.calls > 0);

  stopping.abort();
  await publishing;
  await until(() => silent.sockets.size === 0);
  expect(silent.calls).toBe(1);
});
