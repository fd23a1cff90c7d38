import type { ChannelModel } from 'amqplib';
import { depthOf, hasArguments } from '../../amqp/inspect';
import { addressOf, type BrokerSettings, namesFor } from '../../amqp/names';
import { nodesOf } from '../../amqp/nodes';
import { queuesFor } from '../../amqp/queue-arguments';
import { withBrokerConnection } from '../../amqp/short-connection';
import { unique } from '../../util/values';
import { type CauseRule, failedWith, type Finding, ok, skipped, warning } from './finding';

const CAUSES: CauseRule[] = [
  [/is down or inaccessible/, 'a classic queue lives on one node, which is down: start that node'],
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
  [/altnames/, "the broker's certificate is for another name: add server_name_indication to the URL"],
  [/certificate/, "the broker's certificate is not trusted: name its CA with cacertfile in the URL"],
];

const RAISE_LIMIT_ADVICE = 'give it a policy with "delivery-limit": 2147483647, which this check cannot see';
const NO_CONSUMER_CAUSE = 'eppq serve is not running, or the login is down';
const SEVERAL_CONSUMERS_CAUSE =
  'unless a frozen host is being replaced, a second worker serves the login from another journal, and could repeat writes';

/** Checks a login's queues on every broker node, without publishing or declaring anything. */
export async function checkBroker(rabbitmq: BrokerSettings | undefined, login: string): Promise<Finding> {
  if (!rabbitmq) return skipped('none is configured');
  const findings = await Promise.all(nodesOf(rabbitmq.url).map((node) => checkNode(node, rabbitmq, login)));
  const failures = findings.filter(({ result }) => result === 'failed');
  const answer = findings.find(({ result }) => result !== 'failed');
  if (!answer) return combineFindings('failed', failures);
  if (failures.length > 0) return combineFindings('warning', [answer, ...failures]);
  return findings.length > 1 ? { ...answer, detail: `${answer.detail}; all ${findings.length} nodes answer` } : answer;
}

async function checkNode(node: string, rabbitmq: BrokerSettings, login: string): Promise<Finding> {
  const queue = namesFor(rabbitmq.exchange).queue(login);
  const location = `${queue} at ${addressOf(node)}`;
  async function inspectQueues(connection: ChannelModel): Promise<Finding> {
    const depth = await depthOf(connection, queue);
    if (!depth)
      return warning(`there is no queue ${location}`, 'eppq serve makes it; until then, requests are dropped');
    const detail = `${location} has ${depth.waiting} request(s) waiting and ${depth.consumers} consumer(s)`;
    const consumerFinding =
      depth.consumers === 1
        ? ok(detail)
        : warning(detail, depth.consumers === 0 ? NO_CONSUMER_CAUSE : SEVERAL_CONSUMERS_CAUSE);
    const typeWarnings = await checkQueueTypes(connection, rabbitmq, login);
    return typeWarnings.length > 0 ? combineFindings('warning', [consumerFinding, ...typeWarnings]) : consumerFinding;
  }
  return withBrokerConnection(node, 'eppq doctor', inspectQueues).catch((error: unknown) => {
    const fallback = 'check the scheme and port in rabbitmq.url: amqp is usually on 5672, amqps on 5671';
    return failedWith(error, CAUSES, fallback);
  });
}

/**
 * Warns of queues whose type is not the configured `queueType`. AMQP reveals the type only if the queue has exactly the
 * arguments that eppq would give it. With `classic`, other arguments are accepted, as nodepp may have made the queue.
 */
async function checkQueueTypes(connection: ChannelModel, { exchange, queueType }: BrokerSettings, login: string) {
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
          `${RAISE_LIMIT_ADVICE}; or else, ${remedy}`,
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

/**
 * Whether the queue is a quorum queue with RabbitMQ's default delivery limit. This happens when nodepp or an earlier
 * eppq declared it with no type, on a virtual host whose default type is quorum.
 */
async function hasDefaultDeliveryLimit(connection: ChannelModel, queue: string, classicArguments: object = {}) {
  for (const args of [classicArguments, {}]) {
    if (await hasArguments(connection, queue, { ...args, 'x-queue-type': 'quorum' })) return true;
  }
  return false;
}

function combineFindings(result: Finding['result'], findings: Finding[]): Finding {
  const join = (parts: string[]) => unique(parts).join('; ');
  return {
    result,
    detail: join(findings.map(({ detail }) => detail)),
    cause: join(findings.flatMap(({ cause }) => cause ?? [])),
  };
}
