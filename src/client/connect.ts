import { randomUUID } from 'node:crypto';
import { addressOf, namesFor } from '../amqp/names';
import { isNodeUrl, listIn } from '../amqp/nodes';
import type { Reply as PlainReply } from '../epp/reply';
import { messageOf } from '../util/values';
import { Call, PendingCalls } from './call';
import { commandMethods, toRequestAndOptions } from './caller';
import type { Client, ConnectOptions, Subscription } from './client';
import { EventConsumer } from './event-consumer';
import { checkOptions, FUNCTION, matching, type OptionRule, REQUEST_OPTIONS } from './options';
import { ReconnectingConnection } from './reconnecting-connection';
import type { Receipt, Reply } from './reply';
import { RpcChannel } from './rpc-channel';
import { RpcSender } from './rpc-sender';
import { UnresolvedWrites } from './unresolved-writes';

const CONNECT_OPTIONS: Record<keyof ConnectOptions, OptionRule> = {
  url: [
    isBrokerUrl,
    'must look like amqp://user:password@host:5672/vhost, with each part percent-encoded, or be a list of such',
  ],
  exchange: matching(/^\w[\w.-]{0,99}$/, 'must be a name of letters, digits, ".", "-" and "_"'),
  registry: REQUEST_OPTIONS.registry,
  timeoutMs: REQUEST_OPTIONS.timeoutMs,
  onError: FUNCTION,
};

const QUEUE_NAME = matching(/^[ -~]{1,255}$/, 'must be the name of a queue');

/** Connects to eppq's broker. It rejects if the first attempt fails. After that, the client reconnects by itself. */
export async function connect(options: ConnectOptions = {}): Promise<Client> {
  checkOptions(options, CONNECT_OPTIONS);
  const { url = 'amqp://guest:guest@localhost', exchange = 'epp', onError = warn, ...defaults } = options;
  // The listener runs in its own microtask, so that an exception in it cannot stop the client from reconnecting.
  const reportError = (error: Error) => queueMicrotask(() => onError(error));
  const connection = new ReconnectingConnection(
    url,
    'eppq client',
    (active) => RpcChannel.open(active, exchange),
    reportError,
  );
  await connection.open().catch(throwCannot(`connect to the broker at ${addressOf(url)}`));

  const pending = new PendingCalls();
  const unresolvedWrites = new UnresolvedWrites();
  const consumers = new Set<EventConsumer>();
  let closing: Promise<void> | undefined;
  let isClosed = false;

  async function dispatch<Result extends PlainReply | undefined>(
    call: Call,
    send: (sender: RpcSender) => Promise<Result>,
  ) {
    if (call.rejection) return call.rejection;
    if (isClosed)
      return call.unansweredReply(
        CLOSED,
        unresolvedWrites.find(call.registry, call.request.idempotencyKey) !== undefined,
      );
    return pending.track(send(new RpcSender(connection, unresolvedWrites, call)));
  }

  const request: Client['request'] = async (input, requestOptions = {}) =>
    (await dispatch(new Call(input, requestOptions, defaults), (sender) => sender.sendAndWait())) as Reply;

  const enqueue: Client['enqueue'] = async (command, data, callOptions) => {
    const [input, requestOptions] = toRequestAndOptions(command, data, callOptions);
    // Reads get a key too, because the caller needs it to match the `command.finished` event to this call.
    const idempotencyKey = input.idempotencyKey ?? randomUUID();
    const call = new Call({ ...input, idempotencyKey }, requestOptions, defaults);
    const failureReply = await dispatch(call, (sender) => sender.enqueue());
    return (failureReply ?? { outcome: 'queued', registry: call.registry, command, idempotencyKey }) as Receipt;
  };

  const consumeEvents: Client['consumeEvents'] = async (handler, consumeOptions = {}): Promise<Subscription> => {
    checkOptions(consumeOptions, { queue: QUEUE_NAME });
    if (typeof handler !== 'function') throw new TypeError('handler must be a function');
    if (closing) throw new Error(`Cannot consume events: ${CLOSED}`);
    const { queue = namesFor(exchange).events } = consumeOptions;
    const consumer = new EventConsumer(url, queue, handler, reportError);
    consumers.add(consumer);
    const close = () => consumer.close().then(() => void consumers.delete(consumer));
    await consumer
      .open()
      .catch((cause: unknown) => close().then(() => throwCannot(`consume events from ${queue}`)(cause)));
    return { close };
  };

  async function close(): Promise<void> {
    // Event consumers close first, because their handlers may still make calls.
    if (consumers.size > 0) await Promise.all([...consumers].map((consumer) => consumer.close()));
    isClosed = true;
    await pending.drained();
    await connection.close();
  }

  return { ...commandMethods(request), request, enqueue, consumeEvents, close: () => (closing ??= close()) };
}

const CLOSED = 'the client is closed';

function warn(error: Error): void {
  process.emitWarning(error.message, 'EppqWarning');
}

function throwCannot(action: string) {
  return (cause: unknown): never => {
    throw new Error(`Cannot ${action}: ${messageOf(cause)}`, { cause });
  };
}

function isBrokerUrl(url: unknown): boolean {
  const nodes = listIn(url) ?? [url];
  return nodes.length > 0 && nodes.every(isNodeUrl);
}
