import type { Engine } from '../execution/engine';
import type { Translate } from '../execution/format';
import type { Strikes } from '../execution/strikes';
import { sharedAbort } from '../util/signals';
import { Broker } from './broker';
import { Handler } from './handler';
import { Intake } from './intake';
import type { BrokerSettings } from './names';
import { nodesOf, withHeartbeat } from './nodes';
import { prefetchFor } from './prefetch';
import { Succession } from './succession';

/** RabbitMQ drops a silent consumer after two to three of these, and until then its successor waits. */
const SHARED_HEARTBEAT_SECONDS = 8;

interface Terms {
  rabbitmq: BrokerSettings;
  eventsQueue: boolean;
  /** Whether another host may have served this login a moment ago, and still hold some of its requests. */
  isShared?: boolean;
  translate: Translate;
  strikes: Strikes;
  stopping: AbortSignal;
  onConsuming: () => void;
}

/** Serves one login's queues with its engine. */
export class BrokerDoor {
  readonly broker: Broker;
  readonly intake: Intake;
  private readonly contact = sharedAbort();
  private readonly connected: Promise<void>;

  constructor(
    { settings, link, executor, log }: Engine,
    { rabbitmq, eventsQueue, isShared = false, translate, strikes, stopping, onConsuming }: Terms,
  ) {
    const { url, exchange, queueType } = rabbitmq;
    const nodes = isShared ? nodesOf(url).map((node) => withHeartbeat(node, SHARED_HEARTBEAT_SECONDS)) : url;
    this.broker = new Broker(nodes, { exchange, queueType, login: settings.name, eventsQueue }, log);
    const handler = new Handler(this.broker, executor, translate, strikes, log);
    const succession = isShared ? new Succession(log) : undefined;
    this.intake = new Intake(this.broker, handler, { prefetch: prefetchFor(settings), succession, onConsuming });
    // Between two sessions nothing changes: requests wait in the child for that moment.
    link.on('state', ({ name }) => name !== 'connecting' && this.intake.want(name === 'up' && !stopping.aborted));
    this.connected = this.broker.run(this.contact.signal);
  }

  /** Without the broker, waiting finishes nothing. The queue keeps what is left. */
  drain(): Promise<void> {
    return Promise.race([this.intake.drain(), this.broker.whenAway()]);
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
