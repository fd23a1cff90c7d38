import { EventEmitter, once } from 'node:events';
import type { Options } from 'amqplib';
import pino from 'pino';
import { Broker } from '../../src/amqp/broker';
import type { BrokerConnection } from '../../src/amqp/broker-connection';
import type { BrokerSettings } from '../../src/amqp/names';
import type { Event } from '../../src/epp/event';
import type { Reply } from '../../src/epp/reply';
import { sharedAbort } from '../../src/util/signals';
import { pause, unlessAborted } from '../../src/util/waiting';
import { until } from '../harness/until';
import type { Dice } from './dice';

const MAX_COPIES = 3;
const AFTER_A_REFUSAL_MS = 200;

export interface Write {
  login: string;
  command: string;
  data: Record<string, unknown>;
}

export interface Order extends Write {
  id: string;
  /** The `idempotencyKey`. A retry has that of the order before it. */
  key?: string;
  dryRun?: true;
  /** For each message that was published: all that was ever said in answer to it. */
  copies: Reply[][];
}

/** `failed` is `refused`, `invalid` or `unsent`. A copy's `unknown` stands until that copy gets another answer. */
export function outcomeOf({ copies }: Order): 'unanswered' | 'succeeded' | 'unknown' | 'failed' {
  if (copies.length === 0 || copies.some((replies) => replies.length === 0)) return 'unanswered';
  if (copies.flat().some(({ success }) => success)) return 'succeeded';
  return copies.some((replies) => replies.every(({ outcome }) => outcome === 'unknown')) ? 'unknown' : 'failed';
}

/** An impatient billing system that outlasts the broker's restarts. */
export class Billing {
  readonly orders: Order[] = [];
  readonly events: Event[] = [];
  private readonly news = new EventEmitter().setMaxListeners(0);
  private readonly copies = new Map<string, { order: Order; replies: Reply[] }>();
  private readonly heard = new Set<string>();
  private readonly ending = sharedAbort();
  private readonly broker: Broker;
  private readonly running: Promise<void>;
  private readonly replyQueue: string;
  private isBrokerSteady = true;
  private unconfirmedWithoutKey = 0;
  private probes = 0;

  constructor(
    private readonly exchange: string,
    private readonly settings: Pick<BrokerSettings, 'url' | 'queueType'>,
  ) {
    const topology = { exchange, queueType: settings.queueType, login: 'ote-a', eventsQueue: true };
    this.replyQueue = `${exchange}-replies`;
    this.broker = new Broker(settings.url, topology, pino({ level: 'silent' }));
    this.broker.on('line', () => {
      const { line } = this.broker;
      if (line) this.listen(line).catch((error: unknown) => line.end(error));
    });
    this.running = this.broker.run(this.ending.signal);
  }

  async close(): Promise<void> {
    this.ending.abort();
    await this.running;
  }

  /** Without a key, a caller that misses a confirm can neither publish again nor be sure of an answer. */
  async usingKeysOnly(work: () => Promise<void>): Promise<void> {
    this.isBrokerSteady = false;
    await until(() => this.unconfirmedWithoutKey === 0, 60_000);
    await work();
    await until(() => this.broker.line?.ended.aborted === false, 60_000);
    this.isBrokerSteady = true;
  }

  /** Resolves once every copy of the order has an answer, be it `unknown`. */
  async place(order: Order, dice: Dice): Promise<void> {
    const { id } = order;
    this.orders.push(order);
    const form = dice.pick(['key', 'key', 'key', 'key, no replyTo', 'messageId', 'correlationId']);
    const routingKey = dice.pick(['', '', 'eppServer.', 'bulk.']) + order.login;
    const patienceMs = dice.pick([1, 300, 3000, 3000]);
    const key = (order.key ??= form.startsWith('key') || !this.isBrokerSteady ? id : undefined);
    const options = {
      replyTo: form === 'key, no replyTo' ? undefined : this.replyQueue,
      messageId: form === 'messageId' ? id : undefined,
    };
    const isAnswered = () => order.copies.flat().length > 0;
    do {
      await this.publish(order, routingKey, key, options);
      if (key) await Promise.race([pause(patienceMs, this.ending.signal), this.when(id, isAnswered)]);
    } while (key && !isAnswered() && order.copies.length < MAX_COPIES);
    await this.when(id, () => outcomeOf(order) !== 'unanswered');
  }

  /** Resolves once the login answers. A dry run, so that no fault at the registry counts toward the time. */
  async probe(login: string): Promise<void> {
    const order: Order = { id: `probe ${++this.probes}`, login, command: 'hello', data: {}, dryRun: true, copies: [] };
    await this.publish(order, login, order.id, { replyTo: this.replyQueue });
    await this.when(order.id, () => outcomeOf(order) !== 'unanswered');
  }

  notice(login: string, type: Event['type'], name: string): Promise<void> {
    const topic = `${type} ${login} ${name}`;
    return this.when(topic, () => this.heard.has(topic));
  }

  private async when(topic: string, isSo: () => boolean): Promise<void> {
    while (!isSo()) await unlessAborted(once(this.news, topic), this.ending.signal);
  }

  private async publish(order: Order, routingKey: string, key: string | undefined, options: Options.Publish) {
    const { command, data, dryRun, copies } = order;
    const correlationId = `${order.id}#${copies.length}`;
    const replies: Reply[] = [];
    copies.push(replies);
    this.copies.set(correlationId, { order, replies });
    const content = Buffer.from(JSON.stringify({ command, data, dryRun, idempotencyKey: key }));
    const properties = { ...options, correlationId, persistent: true };
    const message = { exchange: this.exchange, routingKey, content, options: properties };
    if (!key) this.unconfirmedWithoutKey++;
    // A quorum queue may refuse a message while it elects a leader. Nobody would ever answer that one.
    while (!(await this.broker.publish(message)) && !this.ending.signal.aborted) await pause(AFTER_A_REFUSAL_MS);
    if (!key) this.unconfirmedWithoutKey--;
  }

  private async listen({ inbound }: BrokerConnection): Promise<void> {
    const consume = (queue: string, take: (body: unknown) => void) =>
      inbound.consume(queue, (message) => {
        if (!message) return;
        take(JSON.parse(message.content.toString()));
        inbound.ack(message);
      });
    await inbound.assertQueue(this.replyQueue, {
      durable: true,
      arguments: { 'x-queue-type': this.settings.queueType },
    });
    await consume(this.replyQueue, (reply) => this.hearReply(reply as Reply));
    await consume(this.broker.names.events, (event) => this.hearEvent(event as Event));
  }

  private hearReply(reply: Reply): void {
    const copy = this.copies.get(reply.correlationId ?? '');
    if (!copy) throw new Error(`A reply to nothing that was asked: ${JSON.stringify(reply)}`);
    copy.replies.push(reply);
    this.news.emit(copy.order.id);
  }

  private hearEvent(event: Event): void {
    this.events.push(event);
    if (event.type === 'command.finished') {
      this.hearReply(event.data as Reply);
      return;
    }
    const topic = `${event.type} ${event.registry} ${String((event.data as { name?: string } | null)?.name)}`;
    this.heard.add(topic);
    this.news.emit(topic);
  }
}
