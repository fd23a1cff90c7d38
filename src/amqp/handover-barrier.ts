import type { Log } from '../util/log';
import { pause, unlessAborted } from '../util/waiting';
import type { BrokerConnection } from './broker-connection';
import { heartbeatOf } from './nodes';

const LOOK_EVERY_MS = 100;
/** RabbitMQ drops a silent consumer within three heartbeats. One that outlasts this many is no frozen host. */
const MAX_HEARTBEATS = 4;

/** Makes a login's new owner wait for the requests that the old one still holds, which came earlier. */
export class HandoverBarrier {
  /** What it waits for, while it does. */
  obstacle?: string;
  /** A quorum queue counts our own cancelled consumers while they hold a request, so each line asks only once. */
  private incumbent?: BrokerConnection;

  constructor(private readonly log: Log) {}

  /** Resolves when the line may consume, or is no longer wanted for that. */
  async awaitTurn(line: BrokerConnection, queues: string[], isWanted: () => boolean): Promise<void> {
    if (this.incumbent === line) return;
    const giveUpAt = performance.now() + (MAX_HEARTBEATS * heartbeatOf(line.node) * 1000 || Infinity);
    const isTaken = async (queue: string) =>
      (await unlessAborted(line.inbound.checkQueue(queue), line.ended)).consumerCount > 0;
    try {
      for (const queue of queues) {
        // Such a queue also counts the consumers of a node that is down, for as long as that lasts.
        if (!(await isTaken(queue)) || (await unlessAborted(line.servesOneAtATime(queue), line.ended))) continue;
        this.obstacle = `${queue} has another consumer, which may hold earlier requests`;
        this.log.warn(`Requests wait while ${this.obstacle}`);
        while (isWanted() && performance.now() < giveUpAt && (await isTaken(queue))) await pause(LOOK_EVERY_MS);
        if (!isWanted()) return;
        if (await isTaken(queue)) this.log.warn(`Sharing ${queue} with a consumer that stays, so order is not kept`);
      }
      this.incumbent = line;
    } finally {
      this.obstacle = undefined;
    }
  }
}
