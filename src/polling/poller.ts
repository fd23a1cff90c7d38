import type { EventSink } from '../epp/event';
import { isRefusal } from '../epp/response/response';
import { acknowledgementFrame, pollFrame, QUEUE_IS_EMPTY } from '../epp/service/poll';
import { sendRead } from '../session/send-read';
import { LostAnswer } from '../session/connection';
import type { SessionPool } from '../session/session-pool';
import { URGENT } from '../session/priority-scheduler';
import type { Log } from '../util/log';
import { pause, unlessAborted } from '../util/waiting';
import { eventsFor } from './notice';

/** Some registries keep a `msgQ` on every response that no poll can fetch. */
const MIN_GAP_MS = 100;

type Step = 'more' | 'empty' | 'stuck';

/** Drains a registry's message queue into events. A message is acknowledged only once a queue holds its event. */
export class Poller {
  /** How many messages the registry had at the latest poll. */
  backlog?: number;
  private nap = new AbortController();
  /** The latest message's events that the broker holds, in case its acknowledgement has to be repeated. */
  private readonly published = new Set<string>();
  private justRemoved?: string;

  constructor(
    private readonly settings: { name: string; intervalMs: number },
    private readonly pool: SessionPool,
    private readonly events: EventSink,
    private readonly log: Log,
  ) {
    pool.on('messagesWaiting', () => this.nap.abort());
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      this.nap = new AbortController();
      const step = await this.fetchOne(signal).catch((error: unknown): Step => {
        if (!(error instanceof LostAnswer || signal.aborted)) throw error;
        return 'stuck';
      });
      if (step === 'more') continue;
      const gapMs = Math.min(MIN_GAP_MS, this.settings.intervalMs);
      await pause(gapMs, signal);
      await pause(this.settings.intervalMs - gapMs, signal, ...(step === 'empty' ? [this.nap.signal] : []));
    }
  }

  private async fetchOne(signal: AbortSignal): Promise<Step> {
    const response = await sendRead(this.pool, pollFrame, { priority: URGENT, signal });
    const { code, queue } = response;
    if (!isRefusal(response)) this.backlog = code === QUEUE_IS_EMPTY ? 0 : (queue?.count ?? 0);
    if (code === QUEUE_IS_EMPTY) {
      // Its own `msgQ` is no news.
      if (queue) this.nap = new AbortController();
      return 'empty';
    }
    if (isRefusal(response)) return this.stuck(`the registry refused the poll with ${response.code}`);
    if (!queue) return code === 1000 ? 'empty' : this.stuck('the registry sent a message with no id');

    const events = eventsFor(this.settings.name, response, queue);
    const isBack = events[0]?.id === this.justRemoved;
    this.justRemoved = undefined;
    if (isBack) return this.stuck(`the registry still shows message ${queue.id}, which it said that it had removed`);

    for (const event of events) {
      if (this.published.has(event.id)) continue;
      if (!(await unlessAborted(this.events.publish(event), signal))) {
        return this.stuck(`no queue takes ${event.type} events, so message ${queue.id} stays at the registry`);
      }
      this.log.info({ type: event.type, event: event.id, messageId: queue.id }, 'Published a registry message');
      this.published.add(event.id);
    }
    return this.acknowledge(queue.id, signal);
  }

  /** Sent once. If the answer is lost, the next poll shows whether it is needed again: the id may be in use anew. */
  private async acknowledge(id: string, signal: AbortSignal): Promise<Step> {
    try {
      const answer = await this.pool.withSession(URGENT, signal, (slot) => slot.send(acknowledgementFrame(id)));
      if (isRefusal(answer)) return this.stuck(`the registry refused to remove message ${id}, with ${answer.code}`);
      [this.justRemoved] = this.published;
      this.published.clear();
    } catch (error) {
      if (!(error instanceof LostAnswer)) throw error;
    }
    return 'more';
  }

  private stuck(reason: string): Step {
    this.log.warn(`Polling waits: ${reason}`);
    return 'stuck';
  }
}
