import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A TCP relay in front of the real broker, so that one client's connection can fail while the worker's does not. */
export async function relayTo(defer, brokerUrl) {
  const { hostname, port } = new URL(brokerUrl);
  const pairs = new Set();
  const sockets = [];
  let isRefusing = false;
  const server = createServer({ noDelay: true }, (client) => {
    if (isRefusing) return void client.destroy();
    const broker = connect({ host: hostname, port: Number(port || 5672), noDelay: true });
    const pair = { client, broker, held: undefined, dropsIncoming: false };
    pairs.add(pair);
    sockets.push(client, broker);
    for (const socket of [client, broker]) socket.on('error', () => undefined);
    client.on('data', (bytes) => (pair.held ? pair.held.push(bytes) : broker.write(bytes)));
    broker.on('data', (bytes) => pair.dropsIncoming || client.write(bytes));
    client.on('close', () => pairs.delete(pair) && !pair.held && broker.destroy());
    broker.on('close', () => client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => void [server.close(), sockets.forEach((socket) => socket.destroy())]);

  const url = Object.assign(new URL(brokerUrl), { host: `127.0.0.1:${server.address().port}` }).href;
  const cut = () => pairs.forEach(({ client }) => client.destroy());
  return {
    url,
    cut,
    /** Drops everything that the server sends on the current connections. */
    dropIncoming() {
      pairs.forEach((pair) => (pair.dropsIncoming = true));
    },
    /** Cuts the current connections, and refuses new ones until `comeBack`. */
    goAway: () => void [(isRefusing = true), cut()],
    comeBack: () => void (isRefusing = false),
    /** Holds what the client sends from now on. It can be released to the broker even after the client has gone. */
    holdOutgoing() {
      const [pair] = pairs;
      pair.held = [];
      return {
        holds: (text) => Buffer.concat(pair.held).includes(text),
        release: () => pair.broker.write(Buffer.concat(pair.held)),
      };
    },
    /** Sends the frame `connection.blocked` or `connection.unblocked`. A real alarm would block the other tests too. */
    setAlarm(isOn) {
      const method = Buffer.from(isOn ? [0, 10, 0, 60, 3, ...Buffer.from('low')] : [0, 10, 0, 61]);
      pairs.forEach(({ client }) => client.write(Buffer.from([1, 0, 0, 0, 0, 0, method.length, ...method, 0xce])));
    },
  };
}
