import type { Engine } from '../execution/engine';
import type { Translate } from '../execution/translation';
import type { CrashCounter } from '../execution/crash-counter';
import { sharedAbort } from '../util/signals';
import { Broker } from './broker';
import { DeliveryHandler } from './delivery-handler';
import { RequestConsumer } from './request-consumer';
import type { BrokerSettings } from './names';
import { nodesOf, withHeartbeat } from './nodes';
import { prefetchFor } from './prefetch';
import { HandoverBarrier } from './handover-barrier';
import type { EventSink } from '../epp/event';

/** RabbitMQ drops a silent consumer after two to three of these, and until then its successor waits. */
const SHARED_HEARTBEAT_SECONDS = 8;

interface TransportOptions {
  rabbitmq: BrokerSettings;
  eventsQueue: boolean;
  /** Whether another host may have served this login a moment ago, and still hold some of its requests. */
  isShared?: boolean;
  translate: Translate;
  crashes: CrashCounter;
  stopping: AbortSignal;
  onConsuming: () => void;
}

/** Serves one login's queues with its engine. */
export class AmqpTransport {
  readonly broker: Broker;
  readonly events: EventSink = { publish: (event) => this.broker.publishEvent(event) };
  readonly consumer: RequestConsumer;
  private readonly contact = sharedAbort();
  private readonly connected: Promise<void>;

  constructor(
    { settings, pool, executor, log }: Engine,
    { rabbitmq, eventsQueue, isShared = false, translate, crashes, stopping, onConsuming }: TransportOptions,
  ) {
    const { url, exchange, queueType } = rabbitmq;
    const nodes = isShared ? nodesOf(url).map((node) => withHeartbeat(node, SHARED_HEARTBEAT_SECONDS)) : url;
    this.broker = new Broker(nodes, { exchange, queueType, login: settings.name, eventsQueue }, log);
    const { broker, events } = this;
    const handler = new DeliveryHandler({
      broker,
      events,
      log,
      catalog: settings.catalog,
      executor,
      translate,
      crashes,
    });
    const handoverBarrier = isShared ? new HandoverBarrier(log) : undefined;
    this.consumer = new RequestConsumer(this.broker, handler, {
      prefetch: prefetchFor(settings),
      handoverBarrier,
      onConsuming,
    });
    // Between two sessions nothing changes: requests wait in the child for that moment.
    pool.on('state', ({ name }) => name !== 'connecting' && this.consumer.want(name === 'up' && !stopping.aborted));
    this.connected = this.broker.run(this.contact.signal);
  }

  /** Without the broker, waiting finishes nothing. The queue keeps what is left. */
  drain(): Promise<void> {
    return Promise.race([this.consumer.drain(), this.broker.whenAway()]);
  }

  /** Leaves without a word more, so that every request it holds goes back to the queue unanswered. */
  sever(cause: unknown): void {
    this.contact.abort();
    this.broker.line?.end(cause);
  }

  async close(): Promise<void> {
    this.contact.abort();
    await this.connected;
  }
}
