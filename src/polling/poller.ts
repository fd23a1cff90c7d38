import type { EventSink } from '../epp/event';
import { isRefusal } from '../epp/response/response';
import { acknowledgementFrame, pollFrame, QUEUE_IS_EMPTY } from '../epp/service/poll';
import { LostAnswer } from '../session/connection';
import { URGENT } from '../session/priority-scheduler';
import { sendRead } from '../session/send-read';
import type { SessionPool } from '../session/session-pool';
import type { Log } from '../util/log';
import { pause, unlessAborted } from '../util/waiting';
import { eventsFor } from './notice';

/**
 * The shortest pause between polls that fetch nothing. Some registries put a `msgQ` on every response, although no poll
 * can fetch that message.
 */
const MIN_GAP_MS = 100;

/**
 * `stuck`: a message cannot be fetched, published or acknowledged now, so the next poll waits for the full interval.
 */
type PollResult = 'more' | 'empty' | 'stuck';

/**
 * Publishes the messages in a registry's poll queue as events. A message is acknowledged at the registry only once a
 * broker queue holds its events.
 */
export class Poller {
  /** How many messages the registry had at the latest poll. */
  backlog?: number;
  private wakeUp = new AbortController();
  /** The ids of the current message's published events, so that none is repeated if the acknowledgement fails. */
  private readonly published = new Set<string>();
  /** The first event id of the message that was just acknowledged. */
  private lastAcknowledged?: string;

  constructor(
    private readonly settings: { name: string; intervalMs: number },
    private readonly pool: SessionPool,
    private readonly events: EventSink,
    private readonly log: Log,
  ) {
    pool.on('messagesWaiting', () => this.wakeUp.abort());
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      this.wakeUp = new AbortController();
      const result = await this.fetchOne(signal).catch((error: unknown): PollResult => {
        if (!(error instanceof LostAnswer || signal.aborted)) throw error;
        return 'stuck';
      });
      if (result === 'more') continue;
      const gapMs = Math.min(MIN_GAP_MS, this.settings.intervalMs);
      await pause(gapMs, signal);
      await pause(this.settings.intervalMs - gapMs, signal, ...(result === 'empty' ? [this.wakeUp.signal] : []));
    }
  }

  private async fetchOne(signal: AbortSignal): Promise<PollResult> {
    const response = await sendRead(this.pool, pollFrame, { priority: URGENT, signal });
    const { code, queue } = response;
    if (!isRefusal(response)) this.backlog = code === QUEUE_IS_EMPTY ? 0 : (queue?.count ?? 0);
    if (code === QUEUE_IS_EMPTY) {
      // A `msgQ` on this empty answer must not start another poll.
      if (queue) this.wakeUp = new AbortController();
      return 'empty';
    }
    if (isRefusal(response)) return this.reportStuck(`the registry refused the poll with ${response.code}`);
    if (!queue) return code === 1000 ? 'empty' : this.reportStuck('the registry sent a message with no id');

    const events = eventsFor(this.settings.name, response, queue);
    const isStillQueued = events[0]?.id === this.lastAcknowledged;
    this.lastAcknowledged = undefined;
    if (isStillQueued)
      return this.reportStuck(`the registry still shows message ${queue.id}, which it said that it had removed`);

    for (const event of events) {
      if (this.published.has(event.id)) continue;
      if (!(await unlessAborted(this.events.publish(event), signal))) {
        return this.reportStuck(`no queue takes ${event.type} events, so message ${queue.id} stays at the registry`);
      }
      this.log.info({ type: event.type, event: event.id, messageId: queue.id }, 'Published a registry message');
      this.published.add(event.id);
    }
    return this.acknowledge(queue.id, signal);
  }

  /**
   * Acknowledges a message. A lost answer brings no resend, because the registry may have reused the id. The next poll
   * shows whether the message is still there.
   */
  private async acknowledge(id: string, signal: AbortSignal): Promise<PollResult> {
    try {
      const answer = await this.pool.withSession(URGENT, signal, (slot) => slot.send(acknowledgementFrame(id)));
      if (isRefusal(answer))
        return this.reportStuck(`the registry refused to remove message ${id}, with ${answer.code}`);
      [this.lastAcknowledged] = this.published;
      this.published.clear();
    } catch (error) {
      if (!(error instanceof LostAnswer)) throw error;
    }
    return 'more';
  }

  private reportStuck(reason: string): PollResult {
    this.log.warn(`Polling waits: ${reason}`);
    return 'stuck';
  }
}
