import type { ChannelModel } from 'amqplib';
import { depthOf, hasArguments } from '../../amqp/inspect';
import { addressOf, type BrokerSettings, namesFor } from '../../amqp/names';
import { nodesOf } from '../../amqp/nodes';
import { queuesFor } from '../../amqp/queue-arguments';
import { withBrokerConnection } from '../../amqp/short-connection';
import { messageOf, unique } from '../../util/values';
import { failed, type Finding, likelyCause, ok, skipped, warning } from './finding';

const CAUSES: [RegExp, string][] = [
  [/is down or inaccessible/, 'a classic queue lives on one node, which is away: start that node'],
  [/ENOTFOUND|EAI_AGAIN/, 'the host in rabbitmq.url is misspelt, or the resolver does not answer'],
  [/ECONNREFUSED/, 'RabbitMQ is not running, or listens on another port'],
  [/ETIMEDOUT|UNREACH/, 'a firewall or a route is in the way'],
  [
    /Login was refused/,
    'the user or password in rabbitmq.url is wrong; "guest" works only from the broker\'s own machine',
  ],
  [/ConnectionClose|NOT.ALLOWED|vhost/, 'the virtual host does not exist, or the user has no permissions in it'],
  [/ACCESS.REFUSED/, "the user lacks a permission on eppq's queues"],
  [
    /alert (certificate|bad cert|unknown ca|handshake)/,
    'the broker wants a client certificate: add certfile and keyfile to the URL',
  ],
  [/altnames/, 'its certificate is for another name: add server_name_indication to the URL'],
  [/certificate/, 'its certificate is not trusted: name its CA with cacertfile in the URL'],
];

const RAISE_LIMIT = 'give it a policy with "delivery-limit": 2147483647, which this check cannot see';
const UNSERVED = 'eppq serve is not running, or the login is down';
const RIVALLED = 'unless a frozen host is being replaced, one serves it from another journal, and could repeat writes';

/** Asks every node. It publishes nothing and makes nothing. */
export async function checkBroker(rabbitmq: BrokerSettings | undefined, login: string): Promise<Finding> {
  if (!rabbitmq) return skipped('none is configured');
  const findings = await Promise.all(nodesOf(rabbitmq.url).map((node) => checkNode(node, rabbitmq, login)));
  const away = findings.filter(({ result }) => result === 'failed');
  const answer = findings.find(({ result }) => result !== 'failed');
  if (!answer) return together('failed', away);
  if (away.length > 0) return together('warning', [answer, ...away]);
  return findings.length > 1 ? { ...answer, detail: `${answer.detail}; all ${findings.length} nodes answer` } : answer;
}

async function checkNode(node: string, rabbitmq: BrokerSettings, login: string): Promise<Finding> {
  const queue = namesFor(rabbitmq.exchange).queue(login);
  const place = `${queue} at ${addressOf(node)}`;
  async function look(connection: ChannelModel): Promise<Finding> {
    const depth = await depthOf(connection, queue);
    if (!depth) return warning(`there is no queue ${place}`, 'eppq serve makes it; until then, requests are dropped');
    const detail = `${place} has ${depth.waiting} request(s) waiting and ${depth.consumers} consumer(s)`;
    const served = depth.consumers === 1 ? ok(detail) : warning(detail, depth.consumers === 0 ? UNSERVED : RIVALLED);
    const misfits = await checkTypes(connection, rabbitmq, login);
    return misfits.length > 0 ? together('warning', [served, ...misfits]) : served;
  }
  return withBrokerConnection(node, 'eppq doctor', look).catch((error: unknown) => {
    const otherwise = 'check the scheme and port in rabbitmq.url: amqp is usually on 5672, amqps on 5671';
    return failed(messageOf(error).trim(), likelyCause(messageOf(error), CAUSES, otherwise));
  });
}

/** A type shows only in a queue that is just as eppq makes it. With `classic`, any other may well be nodepp's. */
async function checkTypes(connection: ChannelModel, { exchange, queueType }: BrokerSettings, login: string) {
  const otherType = queueType === 'quorum' ? 'classic' : 'quorum';
  const ofOtherType = queuesFor(exchange, login, otherType);
  const classic = queuesFor(exchange, login, 'classic');
  const remedy = 'a queue that exists is used as it is: once it is empty, delete it, and eppq serve makes it anew';
  const findings: Finding[] = [];
  for (const [queue, args] of queuesFor(exchange, login, queueType)) {
    if (!(await depthOf(connection, queue)) || (await hasArguments(connection, queue, args)) !== false) continue;
    if (await hasDefaultDeliveryLimit(connection, queue, classic.get(queue))) {
      findings.push(
        warning(
          `${queue} is a quorum queue that RabbitMQ 4 lets drop a message after 20 deliveries`,
          `${RAISE_LIMIT}; or else, ${remedy}`,
        ),
      );
    } else if (await hasArguments(connection, queue, ofOtherType.get(queue))) {
      findings.push(warning(`${queue} is a ${otherType} queue, not ${queueType}`, remedy));
    } else if (queueType === 'quorum') {
      findings.push(warning(`${queue} has other arguments than eppq gives a quorum queue`, remedy));
    }
  }
  return findings;
}

/** Such a queue was declared with no type, by an earlier eppq or by nodepp, on a virtual host whose default is quorum. */
async function hasDefaultDeliveryLimit(connection: ChannelModel, queue: string, classicArguments: object = {}) {
  for (const args of [classicArguments, {}]) {
    if (await hasArguments(connection, queue, { ...args, 'x-queue-type': 'quorum' })) return true;
  }
  return false;
}

function together(result: Finding['result'], findings: Finding[]): Finding {
  const join = (parts: string[]) => unique(parts).join('; ');
  return {
    result,
    detail: join(findings.map(({ detail }) => detail)),
    cause: join(findings.flatMap(({ cause }) => cause ?? [])),
  };
}
