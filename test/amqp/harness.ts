import { once } from 'node:events';
import { createServer } from 'node:net';
import pino from 'pino';
import { freePort } from '../../scripts/harness/network';
import { AmqpTransport } from '../../src/amqp/amqp-transport';
import { dial } from '../../src/amqp/dial';
import { declareTopology } from '../../src/amqp/topology';
import { CrashCounter } from '../../src/execution/crash-counter';
import { translatorFor } from '../../src/nodepp/translate';
import { deferred } from '../../src/util/waiting';
import { attach, prepare } from '../e2e/installation';
import { startEngine } from '../support/engine';

export const hostOf = (url) => new URL(url).host;

export const closedNode = async () => `amqp://user:hush@127.0.0.1:${await freePort()}`;

/** Accepts TCP, and then says nothing. */
export async function silentNode(defer) {
  const sockets = new Set();
  const node = { url: '', sockets, calls: 0 };
  const server = createServer((socket) => {
    node.calls++;
    sockets.add(socket);
    socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
    socket.resume();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => void [server.close(), sockets.forEach((socket) => socket.destroy())]);
  return Object.assign(node, { url: `amqp://user:hush@127.0.0.1:${server.address().port}` });
}

/** The queues of the login `ote-a`, and a way to serve them in this process. */
export async function setUp(defer, made, options = {}) {
  const prepared = await prepare(defer, options);
  const { url, exchange, names } = prepared.stage;
  const connection = await dial(url, 'eppq test');
  defer(() => connection.close());
  await declareTopology(connection, { exchange, login: 'ote-a', eventsQueue: true, queueType: made });
  const caller = await attach(defer, prepared.stage);

  function openTransport({ queueType = made, nodes = url, isShared = false, login = {} } = {}) {
    const { engine, lines, signal } = startEngine(defer, prepared.sandbox, login);
    const consuming = deferred();
    const transport = new AmqpTransport(engine, {
      ...{ rabbitmq: { url: nodes, exchange, queueType }, eventsQueue: true, isShared, stopping: signal },
      translate: translatorFor(engine.settings, pino({ level: 'silent' })),
      crashes: new CrashCounter(),
      onConsuming: consuming.resolve,
    });
    defer(() => transport.close());
    return { engine, signal, transport, lines, consuming: consuming.promise };
  }
  const depth = async (queue) => (await caller.queueState(queue)).messageCount;
  return { ...prepared, ...caller, names, queue: names.queue('ote-a'), connection, openTransport, depth };
}
