import type { Log } from '../util/log';
import { pause, unlessAborted } from '../util/waiting';
import type { BrokerConnection } from './broker-connection';
import { heartbeatOf } from './nodes';

const POLL_EVERY_MS = 100;
/**
 * The longest wait, in heartbeats. RabbitMQ drops a silent consumer within three, so one that lasts longer is not a
 * frozen host.
 */
const MAX_HEARTBEATS = 4;

/**
 * Keeps a login's new owner from consuming while the old owner still holds requests, so that requests stay in order.
 */
export class HandoverBarrier {
  /** Why the barrier is waiting, while it is. */
  waitReason?: string;
  /**
   * The connection that has passed the barrier. It is not checked again, because a quorum queue counts our own
   * cancelled consumers while they hold a request.
   */
  private passed?: BrokerConnection;

  constructor(private readonly log: Log) {}

  /** Resolves when the connection may consume, or when `isWanted` returns false. */
  async wait(connection: BrokerConnection, queues: string[], isWanted: () => boolean): Promise<void> {
    if (this.passed === connection) return;
    const giveUpAt = performance.now() + (MAX_HEARTBEATS * heartbeatOf(connection.node) * 1000 || Infinity);
    const hasConsumer = async (queue: string) =>
      (await unlessAborted(connection.consumerChannel.checkQueue(queue), connection.ended)).consumerCount > 0;
    try {
      for (const queue of queues) {
        // A queue with a single active consumer needs no barrier. It would also count the consumers of a node for as
        // long as that node is down.
        if (
          !(await hasConsumer(queue)) ||
          (await unlessAborted(connection.hasSingleActiveConsumer(queue), connection.ended))
        )
          continue;
        this.waitReason = `${queue} has another consumer, which may hold earlier requests`;
        this.log.warn(`Requests wait while ${this.waitReason}`);
        while (isWanted() && performance.now() < giveUpAt && (await hasConsumer(queue))) await pause(POLL_EVERY_MS);
        if (!isWanted()) return;
        if (await hasConsumer(queue))
          this.log.warn(`Sharing ${queue} with a consumer that stays, so order is not kept`);
      }
      this.passed = connection;
    } finally {
      this.waitReason = undefined;
    }
  }
}
