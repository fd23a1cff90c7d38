import dns from 'node:dns';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { dial } from '../../src/amqp/dial';
import { Connection } from '../../src/journal/postgres/connection';
import { HttpClient } from '../../src/search/third-party/http-client';
import { openSocket } from '../../src/session/socket';
import { useDefer } from '../support/defer';

const defer = useDefer();
const host = 'distant.test';
const { signal } = new AbortController();

const SERVER = `
  const { parentPort, workerData } = require('node:worker_threads');
  const server = require('node:net').createServer((socket) => {
    socket.on('error', () => undefined).once('data', () => parentPort.postMessage('reached', void socket.destroy()));
  });
  server.listen({ port: 0, host: '127.0.0.1', backlog: 1 }, () => {
    parentPort.postMessage(server.address().port);
    Atomics.wait(workerData, 0, 0);
  });`;

/** Linux drops a SYN while the accept queue is full, and the client repeats it after a second. */
async function slowServer() {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(SERVER, { eval: true, workerData: gate });
  defer(() => worker.terminate());
  const [port] = await once(worker, 'message');
  const fillers = [connect(port, '127.0.0.1'), connect(port, '127.0.0.1')];
  await Promise.all(fillers.map((socket) => once(socket, 'connect')));
  defer(() => fillers.forEach((socket) => socket.destroy()));
  return { port, reached: once(worker, 'message'), open: () => Atomics.notify(gate, 0) };
}

const CLIENTS = {
  registry: (port) => openSocket({ host, port, tls: { verify: true } }, 30_000, signal),
  broker: (port) => dial(`amqp://${host}:${port}`, 'eppq test'),
  postgres: (port) =>
    Connection.open({
      url: `postgres://eppq@${host}:${port}/eppq`,
      name: 'test',
      failoverMs: 15_000,
      timeoutMs: 10_000,
    }),
  search: (port) => new HttpClient(10_000).get(new URL(`http://${host}:${port}/`), { accept: '*/*', signal }),
};

(process.platform === 'linux' ? test : test.skip)(
  'an address that takes a second to answer is not given up for one that refuses',
  async () => {
    const addresses = [
      { address: '127.0.0.1', family: 4 },
      { address: '::1', family: 6 },
    ];
    const lookup = jest.spyOn(dns, 'lookup');
    const servers = await Promise.all(Object.keys(CLIENTS).map(slowServer));
    lookup.mockImplementation((_host, _options, found) => setImmediate(found, null, addresses));
    defer(() => lookup.mockRestore());
    const endings = Object.entries(CLIENTS).map(async ([name, client], index) => {
      const { port, reached } = servers[index];
      // The server hangs up on every client, so each ends in an error.
      const failed = client(port).catch(({ message }) => sleep(100, [message]));
      return `${name} ${(await Promise.race([reached, failed]))[0]}`;
    });
    await sleep(400);
    for (const { open } of servers) open();
    expect(await Promise.all(endings)).toEqual(Object.keys(CLIENTS).map((name) => `${name} reached`));
  },
);
