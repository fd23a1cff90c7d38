import { type ChannelModel, connect } from 'amqplib';
import { dualStackOptions } from '../util/dual-stack';
import { isRecord, messageOf } from '../util/values';
import { deferred, resultWithin, unlessAborted } from '../util/waiting';
import { addressOf } from './names';
import { type BrokerUrl, nodesOf, withHeartbeat } from './nodes';
import { tlsOptionsIn } from './tls-files';

const CONNECT_TIMEOUT_MS = 10_000;
const HEARTBEAT_SECONDS = 10;
/** How long a connection attempt runs alone before the next node is tried in parallel. */
const HEAD_START_MS = 250;

export interface DialResult {
  connection: ChannelModel;
  /** The URL of the node that answered. */
  node: string;
}

/**
 * Connects to whichever of a broker's nodes answers first. Each call starts with the node after the one last connected
 * to.
 */
export class Dialler {
  private readonly nodes: string[];

  constructor(
    url: BrokerUrl,
    private first = 0,
  ) {
    this.nodes = nodesOf(url);
  }

  /** Whether some node has not been tried first yet, after this many failures in a row. */
  hasUntried(failures: number): boolean {
    return failures < this.nodes.length;
  }

  /**
   * Connects to a node. Aborting the signal destroys the socket, because a graceful close hangs while the broker has an
   * alarm.
   */
  async dial(name: string, signal?: AbortSignal): Promise<DialResult> {
    const { nodes } = this;
    const start = this.first % nodes.length;
    const ordered = [...nodes.slice(start), ...nodes.slice(0, start)];
    const attempts = ordered.map((node) => ({ node, controller: new AbortController() }));
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => attempts.forEach(({ controller }) => controller.abort(signal.reason)));

    const winner = deferred<DialResult>();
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
          if (++failed === attempts.length) winner.reject(combinedError(nodes, failures));
        },
      );
      const headStart = resultWithin(HEAD_START_MS, ended).then(() => undefined);
      const reached = await Promise.race([winner.promise, headStart]);
      if (reached) return reached;
      signal?.throwIfAborted();
    }
    return signal ? unlessAborted(winner.promise, signal) : winner.promise;
  }
}

/** Connects once, for a caller that does not reconnect. */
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

/**
 * Builds one error from every node's reason, so that a refused password on one node is not hidden by another that is
 * down.
 */
function combinedError(nodes: string[], failures: Map<string, unknown>): unknown {
  if (failures.size === 1) return [...failures.values()][0];
  const reasons = nodes.map((node) => `${addressOf(node)} (${messageOf(failures.get(node)).trim()})`);
  return new Error(`every node failed: ${reasons.join(', ')}`, { cause: new AggregateError(failures.values()) });
}

/**
 * Whether the error means that a queue or exchange does not exist. The broker also answers 404 for a queue that is
 * unreachable.
 */
export function isNotFound(error: unknown): boolean {
  const isOutOfReach = /is down or inaccessible|has crashed|stopped by supervisor|due to timeout/;
  return isRecord(error) && error.code === 404 && !isOutOfReach.test(messageOf(error));
}

export function isAccessRefused(error: unknown): boolean {
  return isRecord(error) && error.code === 403;
}
