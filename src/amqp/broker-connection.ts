import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { Channel, ChannelModel, Message } from 'amqplib';
import { sharedAbort } from '../util/signals';
import { pause, unlessAborted, within } from '../util/waiting';
import { dial, type Dialler } from './dial';
import { hasArguments } from './inspect';
import { namesFor } from './names';
import { type Outgoing, Publisher } from './publisher';
import { queuesFor } from './queue-arguments';
import { declare, type Topology } from './topology';
import { WatchFeed } from './watch';

const CLOSE_PATIENCE_MS = 2000;
/** A quorum queue may refuse a message while it elects a leader. */
const ELECTION_WAITS_MS = [150, 350, 700];

export type { Outgoing };

interface Sent {
  messageId: string;
  isReturned: boolean;
}

/**
 * One spell of contact with the broker. It has two connections, because an alarm stops one that publishes, and
 * acknowledgements with it. Any fault in either ends the whole, so there is one way to recover: a new line. Both go to
 * one node, or the loss of either of two nodes would end it.
 */
export class BrokerConnection extends EventEmitter<{ alarm: [reason: string | undefined] }> {
  /** Aborts, with the cause, when the line has ended. */
  readonly ended: AbortSignal;
  alarm?: string;

  private constructor(
    private readonly controller: AbortController,
    private readonly topology: Topology,
    /** The URL of the node that it goes to. */
    readonly node: string,
    private readonly connections: [ChannelModel, ChannelModel],
    readonly inbound: Channel,
    private readonly outbound: Publisher,
    private readonly returnable: Set<Sent>,
    readonly watchFeed: WatchFeed,
  ) {
    super();
    this.ended = controller.signal;
    connections[1].on('blocked', (reason) => this.emit('alarm', (this.alarm = reason)));
    connections[1].on('unblocked', () => this.emit('alarm', (this.alarm = undefined)));
  }

  static async open(dialler: Dialler, topology: Topology, signal: AbortSignal): Promise<BrokerConnection> {
    const controller = sharedAbort();
    const watched = <Part extends EventEmitter>(part: Part) =>
      part
        .on('error', (error) => controller.abort(error))
        // A closing connection closes its channels first, and only then tells why.
        .on('close', (error) =>
          error ? controller.abort(error) : setImmediate(() => controller.abort(new Error('closed'))),
        );
    const build = async () => {
      const { connection, node } = await dialler.dial(`eppq ${topology.login} consumer`, controller.signal);
      const connections: BrokerConnection['connections'] = [
        watched(connection),
        watched(await dial(node, `eppq ${topology.login} publisher`, controller.signal)),
      ];
      await declare(connections[0], topology);
      const inbound = watched(await connections[0].createChannel());
      const returnable = new Set<Sent>();
      const onReturn = ({ properties }: Message) => {
        for (const sent of returnable) sent.isReturned ||= sent.messageId === properties.messageId;
      };
      const outbound = await Publisher.open(connections[1], { onReturn, onError: (error) => controller.abort(error) });
      const watchFeed = new WatchFeed(connections[1], namesFor(topology.exchange).watch);
      await watchFeed.open();
      return new BrokerConnection(controller, topology, node, connections, inbound, outbound, returnable, watchFeed);
    };
    try {
      return await unlessAborted(build(), signal);
    } catch (error) {
      controller.abort(error);
      throw error;
    }
  }

  /**
   * Resolves on the broker's confirm: to `false` if it was refused, or is `mandatory` and no queue took it.
   * Rejects with `MessageTooLarge`, which leaves the line as it was.
   */
  async publish({ exchange, routingKey, content, options }: Outgoing): Promise<boolean> {
    const sent = { messageId: options.messageId ?? randomUUID(), isReturned: false };
    const properties = options.mandatory ? { ...options, messageId: sent.messageId } : options;
    this.returnable.add(sent);
    try {
      const message = { exchange, routingKey, content, options: properties };
      // By the default exchange only one queue is meant, so another try cannot give a second queue a copy.
      for (const waitMs of exchange === '' ? ELECTION_WAITS_MS : []) {
        if (await this.outbound.publish(message)) return !sent.isReturned;
        await pause(waitMs, this.ended);
      }
      return (await this.outbound.publish(message)) && !sent.isReturned;
    } finally {
      this.returnable.delete(sent);
    }
  }

  /** Whether this is a quorum queue of eppq's making, which itself keeps a second consumer waiting. */
  async servesOneAtATime(queue: string): Promise<boolean> {
    const { exchange, login } = this.topology;
    return (await hasArguments(this.connections[0], queue, queuesFor(exchange, login, 'quorum').get(queue))) === true;
  }

  /** Puts back what someone has deleted. */
  redeclare(): Promise<void> {
    return declare(this.connections[0], this.topology);
  }

  end(cause: unknown): void {
    this.controller.abort(cause);
  }

  /** Closing the channel first makes sure that the broker has had every acknowledgement. */
  async close(): Promise<void> {
    const closing = async () => {
      await this.inbound.close();
      await Promise.all(this.connections.map((connection) => connection.close()));
    };
    this.inbound.removeAllListeners('close');
    if (!this.ended.aborted) await within(CLOSE_PATIENCE_MS, closing()).catch(() => undefined);
    this.end(new Error('closed'));
  }
}
