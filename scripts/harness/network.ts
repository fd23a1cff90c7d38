import { randomInt } from 'node:crypto';
import { connect as connectTcp, createServer } from 'node:net';
import { connect } from 'amqplib';

export const LOOPBACK = '127.0.0.1';

const handedOut = new Set<number>();

/**
 * A free loopback port below the range that the kernel hands out by itself. One from that range could go to any
 * other socket while a broker is starting or restarting.
 */
export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const port = randomInt(10_000, 32_768);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    if (await canListen(port)) return port;
  }
  throw new Error(`Found no free port on ${LOOPBACK}.`);
}

function canListen(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}

export function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connectTcp(port, LOOPBACK).once('error', () => resolve(false));
    socket.once('connect', () => {
      socket.destroy();
      resolve(true);
    });
  });
}

export function localBrokerUrl(port: number): string {
  return `amqp://guest:guest@${LOOPBACK}:${port}`;
}

/** Rejects unless a broker lets us log in. */
export async function logIn(url: string): Promise<void> {
  const connection = await connect(url, { timeout: 10_000, noDelay: true });
  // A failure now also rejects `close`.
  connection.on('error', () => undefined);
  await connection.close();
}
