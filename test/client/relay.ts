import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP relay in front of the real broker, so that one client's connection can fail while the worker's does not. */
export async function relayTo(defer, brokerUrl) {
  const { hostname, port } = new URL(brokerUrl);
  const links = new Set();
  const sockets = [];
  let isAway = false;
  const server = createServer({ noDelay: true }, (client) => {
    if (isAway) return void client.destroy();
    const broker = connect({ host: hostname, port: Number(port || 5672), noDelay: true });
    const pool = { client, broker, held: undefined, isDeaf: false };
    links.add(pool);
    sockets.push(client, broker);
    for (const socket of [client, broker]) socket.on('error', () => undefined);
    client.on('data', (bytes) => (pool.held ? pool.held.push(bytes) : broker.write(bytes)));
    broker.on('data', (bytes) => pool.isDeaf || client.write(bytes));
    client.on('close', () => links.delete(pool) && !pool.held && broker.destroy());
    broker.on('close', () => client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => void [server.close(), sockets.forEach((socket) => socket.destroy())]);

  const url = Object.assign(new URL(brokerUrl), { host: `127.0.0.1:${server.address().port}` }).href;
  const cut = () => links.forEach(({ client }) => client.destroy());
  return {
    url,
    cut,
    /** Nothing more reaches the client on its present connections. */
    deafen: () => links.forEach((pool) => (pool.isDeaf = true)),
    goAway: () => void [(isAway = true), cut()],
    comeBack: () => void (isAway = false),
    /** Holds what the client sends from now on. It can be released to the broker even after the client has gone. */
    detain() {
      const [pool] = links;
      pool.held = [];
      return {
        holds: (text) => Buffer.concat(pool.held).includes(text),
        release: () => pool.broker.write(Buffer.concat(pool.held)),
      };
    },
    /** The frames `connection.blocked` and `connection.unblocked`: a real alarm would stop the other tests too. */
    announceAlarm(isOn) {
      const method = Buffer.from(isOn ? [0, 10, 0, 60, 3, ...Buffer.from('low')] : [0, 10, 0, 61]);
      links.forEach(({ client }) => client.write(Buffer.from([1, 0, 0, 0, 0, 0, method.length, ...method, 0xce])));
    },
  };
}
