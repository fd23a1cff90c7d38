import { randomUUID } from 'node:crypto';
import { addressOf, namesFor } from '../amqp/names';
import { isNodeUrl, listIn } from '../amqp/nodes';
import type { Reply as PlainReply } from '../epp/reply';
import { messageOf } from '../util/values';
import { Call } from './call';
import type { Client, ConnectOptions, Subscription } from './client';
import { RpcSender } from './rpc-sender';
import { UnresolvedWrites } from './unresolved-writes';
import { RpcChannel } from './rpc-channel';
import { methodsFor, split } from './caller';
import { checkOptions, FUNCTION, matching, REQUEST_OPTIONS, type Rule } from './options';
import { Pending } from './pending';
import { ReconnectingConnection } from './reconnecting-connection';
import type { Receipt, Reply } from './reply';
import { EventConsumer } from './subscription';

const RULES: Record<keyof ConnectOptions, Rule> = {
  url: [
    isBrokerUrl,
    'must look like amqp://user:password@host:5672/vhost, with each part percent-encoded, or be a list of such',
  ],
  exchange: matching(/^\w[\w.-]{0,99}$/, 'must be a name of letters, digits, ".", "-" and "_"'),
  registry: REQUEST_OPTIONS.registry,
  timeoutMs: REQUEST_OPTIONS.timeoutMs,
  onError: FUNCTION,
};

const QUEUE = matching(/^[ -~]{1,255}$/, 'must be the name of a queue');

/** Connects to eppq's broker. It rejects if that cannot be reached now; later it reconnects by itself. */
export async function connect(options: ConnectOptions = {}): Promise<Client> {
  checkOptions(options, RULES);
  const { url = 'amqp://guest:guest@localhost', exchange = 'epp', onError = warn, ...defaults } = options;
  // Apart from our own work, so that a listener which throws cannot stop the reconnecting.
  const report = (error: Error) => queueMicrotask(() => onError(error));
  const lines = new ReconnectingConnection(url, 'eppq client', (contact) => RpcChannel.open(contact, exchange), report);
  await lines.open().catch(failTo(`connect to the broker at ${addressOf(url)}`));

  const pending = new Pending();
  const doubts = new UnresolvedWrites();
  const consumers = new Set<EventConsumer>();
  let closing: Promise<void> | undefined;
  let isClosed = false;

  async function dispatch<Ending extends PlainReply | undefined>(
    call: Call,
    go: (sender: RpcSender) => Promise<Ending>,
  ) {
    if (call.rejection) return call.rejection;
    if (isClosed)
      return call.unanswered(CLOSED, doubts.about(call.registry, call.request.idempotencyKey) !== undefined);
    return pending.track(go(new RpcSender(lines, doubts, call)));
  }

  const request: Client['request'] = async (given, how = {}) =>
    (await dispatch(new Call(given, how, defaults), (sender) => sender.ask())) as Reply;

  const enqueue: Client['enqueue'] = async (command, data, callOptions) => {
    const [given, how] = split(command, data, callOptions);
    // Also for a read: the key is what ties the event to this call.
    const idempotencyKey = given.idempotencyKey ?? randomUUID();
    const call = new Call({ ...given, idempotencyKey }, how, defaults);
    const setback = await dispatch(call, (sender) => sender.enqueue());
    return (setback ?? { outcome: 'queued', registry: call.registry, command, idempotencyKey }) as Receipt;
  };

  const consumeEvents: Client['consumeEvents'] = async (handler, how = {}): Promise<Subscription> => {
    checkOptions(how, { queue: QUEUE });
    if (typeof handler !== 'function') throw new TypeError('handler must be a function');
    if (closing) throw new Error(`Cannot consume events: ${CLOSED}`);
    const { queue = namesFor(exchange).events } = how;
    const consumer = new EventConsumer(url, queue, handler, report);
    consumers.add(consumer);
    const close = () => consumer.close().then(() => void consumers.delete(consumer));
    await consumer.open().catch((cause: unknown) => close().then(() => failTo(`consume events from ${queue}`)(cause)));
    return { close };
  };

  async function close(): Promise<void> {
    // Handlers first, since they may make calls.
    if (consumers.size > 0) await Promise.all([...consumers].map((consumer) => consumer.close()));
    isClosed = true;
    await pending.drained();
    await lines.close();
  }

  return { ...methodsFor(request), request, enqueue, consumeEvents, close: () => (closing ??= close()) };
}

const CLOSED = 'the client is closed';

function warn(error: Error): void {
  process.emitWarning(error.message, 'EppqWarning');
}

function failTo(what: string) {
  return (cause: unknown): never => {
    throw new Error(`Cannot ${what}: ${messageOf(cause)}`, { cause });
  };
}

function isBrokerUrl(url: unknown): boolean {
  const nodes = listIn(url) ?? [url];
  return nodes.length > 0 && nodes.every(isNodeUrl);
}
