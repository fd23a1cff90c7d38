import { type ChannelModel, connect } from 'amqplib';
import { dualStackOptions } from '../util/dual-stack';
import { isRecord, messageOf } from '../util/values';
import { deferred, unlessAborted, within } from '../util/waiting';
import { addressOf } from './names';
import { type BrokerUrl, nodesOf, withHeartbeat } from './nodes';
import { tlsOptionsIn } from './tls-files';

const CONNECT_TIMEOUT_MS = 10_000;
const HEARTBEAT_SECONDS = 10;
/** How long a node has to itself before the next is tried beside it. */
const HEAD_START_MS = 250;

export interface Reached {
  connection: ChannelModel;
  /** The URL of the node that answered. */
  node: string;
}

/** Connects to whichever of a broker's nodes answers first. Each call begins after the node that the last reached. */
export class Dialler {
  private readonly nodes: string[];

  constructor(
    url: BrokerUrl,
    private first = 0,
  ) {
    this.nodes = nodesOf(url);
  }

  /** Whether, after so many failures in a row, some node has not had its turn. */
  hasUntried(failures: number): boolean {
    return failures < this.nodes.length;
  }

  /** Aborting the signal destroys the socket: a polite close never ends while the broker has an alarm. */
  async dial(name: string, signal?: AbortSignal): Promise<Reached> {
    const { nodes } = this;
    const start = this.first % nodes.length;
    const turns = [...nodes.slice(start), ...nodes.slice(0, start)];
    const attempts = turns.map((node) => ({ node, controller: new AbortController() }));
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => attempts.forEach(({ controller }) => controller.abort(signal.reason)));

    const winner = deferred<Reached>();
    const failures = new Map<string, unknown>();
    let failed = 0;
    for (const attempt of attempts) {
      const { node, controller } = attempt;
      const ended = dialNode(node, name, controller.signal).then(
        (connection) => {
          if (controller.signal.aborted) return;
          for (const other of attempts) if (other !== attempt) other.controller.abort();
          this.first = nodes.indexOf(node) + 1;
          winner.resolve({ connection, node });
        },
        (error: unknown) => {
          failures.set(node, error);
          if (++failed === attempts.length) winner.reject(failureOfAll(nodes, failures));
        },
      );
      const headStart = within(HEAD_START_MS, ended).then(() => undefined);
      const reached = await Promise.race([winner.promise, headStart]);
      if (reached) return reached;
      signal?.throwIfAborted();
    }
    return signal ? unlessAborted(winner.promise, signal) : winner.promise;
  }
}

/** For those who connect once. */
export async function dial(url: BrokerUrl, name: string, signal?: AbortSignal): Promise<ChannelModel> {
  return (await new Dialler(url).dial(name, signal)).connection;
}

async function dialNode(url: string, name: string, signal: AbortSignal): Promise<ChannelModel> {
  // With Nagle's algorithm on, each reply waits 40 ms for the acknowledgement of the frame before it.
  const options = { noDelay: true, timeout: CONNECT_TIMEOUT_MS, clientProperties: { connection_name: name }, signal };
  const connection = await connect(withHeartbeat(url, HEARTBEAT_SECONDS), {
    ...options,
    ...dualStackOptions(CONNECT_TIMEOUT_MS),
    ...tlsOptionsIn(new URL(url)),
  });
  // Every error is followed by `close`, which is what users of the connection watch.
  connection.on('error', () => undefined);
  return connection;
}

/** Each node's own reason, since a refused password on one must not hide behind another that is down. */
function failureOfAll(nodes: string[], failures: Map<string, unknown>): unknown {
  if (failures.size === 1) return [...failures.values()][0];
  const reasons = nodes.map((node) => `${addressOf(node)} (${messageOf(failures.get(node)).trim()})`);
  return new Error(`every node failed: ${reasons.join(', ')}`, { cause: new AggregateError(failures.values()) });
}

/** The broker's answer about a queue or exchange that does not exist. One that is out of reach has the same code. */
export function isNotFound(error: unknown): boolean {
  const isOutOfReach = /is down or inaccessible|has crashed|stopped by supervisor|due to timeout/;
  return isRecord(error) && error.code === 404 && !isOutOfReach.test(messageOf(error));
}

export function isAccessRefused(error: unknown): boolean {
  return isRecord(error) && error.code === 403;
}
