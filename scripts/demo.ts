// `npm run demo`: registers a domain and transfers it between two registrars, through RabbitMQ if that is available.
import type { Request } from '../src/client/request';
import { connectDirect } from '../src/direct/connect';
import type { DirectOptions } from '../src/direct/session';
import type { Event, EventType } from '../src/epp/event';
import type { Reply } from '../src/epp/reply';
import { startSandbox } from '../src/sandbox';
import { canProvideBroker, provideBroker, WHAT_TO_INSTALL } from './harness/broker';
import { type Defer, runScript } from './harness/cleanup';
import { bothLogins, type RegistryAddress, setUpDeployment } from './harness/deployment';
import { collectEvents } from './harness/listener';
import { Requester } from './harness/requester';
import { Service } from './harness/service';
import { until } from './harness/until';

const name = 'example.test';
const SETTINGS = { settleDelayMs: 200 };

type Login = 'ote-a' | 'ote-b';

interface Transport {
  request: (login: Login, request: Request) => Promise<Reply>;
  /** Waits for the login's next registry message. `source` says whether it came as an event or from a poll. */
  notice: (login: Login, type: EventType) => Promise<Pick<Event, 'message' | 'data'> & { source: string }>;
}

function printStep(login: string, what: string, result: string): void {
  console.log(`  ${login}  ${what.padEnd(24)} ${result}`);
}

async function throughBroker(defer: Defer, sandbox: RegistryAddress): Promise<Transport> {
  const { url } = await provideBroker(defer);
  const deployment = setUpDeployment(defer, url);
  deployment.configure(bothLogins(sandbox, { ...SETTINGS, poll: { intervalMs: 200 } }));
  await new Service(defer, deployment).untilServing();
  const events = await collectEvents(defer, deployment);
  const requester = await Requester.connect(url, deployment.exchange);
  defer(() => requester.close());
  return {
    request: (login, request) => requester.request(login, request),
    async notice(login, wanted) {
      const event = await until(() => events.find(({ type, registry }) => type === wanted && registry === login));
      return { ...event, source: `event ${wanted}` };
    },
  };
}

async function withoutBroker(defer: Defer, sandbox: RegistryAddress): Promise<Transport> {
  console.log(
    `${WHAT_TO_INSTALL}\nThis run uses no broker: it calls eppq as a library, and polls for notices itself.\n`,
  );
  const logins = bothLogins(sandbox, SETTINGS);
  const open = async (registry: Login) => {
    const session = await connectDirect({ ...logins[registry], registry } as DirectOptions);
    defer(() => session.close());
    return session;
  };
  const sessions = { 'ote-a': await open('ote-a'), 'ote-b': await open('ote-b') };
  const request = async (login: Login, given: Request) => (await sessions[login].request(given)) as Reply;
  return {
    request,
    async notice(login) {
      const { queue, data } = await request(login, { command: 'poll', data: { op: 'req' } });
      if (!queue) throw new Error(`The registry has no message for ${login}.`);
      await request(login, { command: 'poll', data: { op: 'ack', msgID: queue.id } });
      return { message: queue.message ?? null, data, source: 'poll' };
    },
  };
}

runScript(async (defer) => {
  const sandbox = await startSandbox();
  defer(() => sandbox.close());
  const transport = await (canProvideBroker() ? throughBroker : withoutBroker)(defer, sandbox);
  console.log('A sandbox registry is up, and eppq serves two logins at it: ote-a (reg-a) and ote-b (reg-b).');

  async function call(login: Login, command: string, data: object, show: string[], idempotencyKey?: string) {
    const reply = await transport.request(login, { command, data: { name, ...data }, idempotencyKey });
    if (!reply.success) throw new Error(`${command} was ${reply.outcome}: ${reply.error?.message ?? ''}`);
    const marks = (['recovered', 'replayed'] as const).filter((mark) => reply[mark]);
    const facts = show.map((field) => `${field} ${String(reply.data?.[field])}`);
    printStep(
      login,
      'op' in data ? `${command} ${String(data.op)}` : command,
      [reply.outcome, ...marks, ...facts].join(', '),
    );
    return reply.data ?? {};
  }

  async function notice(login: Login, wanted: EventType) {
    const { source, message, data } = await transport.notice(login, wanted);
    printStep(login, source, message ?? '');
    return data as { name: string };
  }

  console.log(`\n1. ote-a registers ${name}.`);
  const { authInfo } = await call('ote-a', 'createDomain', { period: 1 }, ['exDate'], 'order-1');

  console.log('\n2. It renews. The registry charges and hangs up without answering; billing sends the order again.');
  sandbox.inject({ type: 'hang-up-after', command: 'renewDomain' });
  await call('ote-a', 'renewDomain', {}, ['exDate'], 'order-2');
  await call('ote-a', 'renewDomain', {}, ['exDate'], 'order-2');

  console.log('\n3. ote-b asks for the domain. ote-a learns of it from a polled notice, and approves.');
  await call('ote-b', 'transferDomain', { op: 'request', authInfo }, ['trStatus'], 'order-3');
  const requested = await notice('ote-a', 'transfer.requested');
  await call('ote-a', 'transferDomain', { name: requested.name, op: 'approve' }, ['trStatus']);
  await notice('ote-b', 'transfer.approved');
  const { clID } = await call('ote-b', 'infoDomain', {}, ['clID', 'exDate']);

  console.log("\n4. The registry's ledger has each charge once.");
  for (const charge of sandbox.ledger)
    printStep(charge.registrar, charge.operation, `${charge.amount} ${charge.currency}`);
  const charged = sandbox.ledger.map(({ operation }) => operation).join();
  if (clID !== 'reg-b' || charged !== 'create,renew,transfer')
    throw new Error('The registry does not have the expected sponsor and charges.');
  return 0;
});
