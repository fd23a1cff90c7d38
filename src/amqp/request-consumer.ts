import type { RequestContext } from '../execution/request-context';
import { sharedAbort } from '../util/signals';
import { deferred, unlessAborted } from '../util/waiting';
import type { Broker } from './broker';
import { type Delivery, readDelivery } from './delivery';
import { requeue } from './requeue';
import type { DeliveryHandler } from './delivery-handler';
import type { BrokerConnection } from './broker-connection';
import type { Prefetch } from './prefetch';
import type { HandoverBarrier } from './handover-barrier';

interface ConsumerOptions {
  prefetch: Prefetch;
  /** Only where several hosts take turns at the login. */
  handoverBarrier?: HandoverBarrier;
  onConsuming: () => void;
}

/** One stretch of consuming, on one line. */
interface Subscription {
  line: BrokerConnection;
  consumerTags: string[];
  withdrawal: AbortController;
  /** One for each request that can still be given back; it resolves when it is withdrawn or no longer can be. */
  withdrawable: Set<Promise<void>>;
  /** Gathered until the shift ends, to go back in the order in which they came. */
  withdrawn?: Delivery[];
}

/** Takes requests from a login's queues while they can be served and answered, and leaves them there otherwise. */
export class RequestConsumer {
  private readonly queues: Record<keyof Prefetch, string>;
  private readonly handling = new Set<Promise<void>>();
  private shift?: Subscription;
  private isWanted = false;
  private adjusting = Promise.resolve();

  constructor(
    private readonly broker: Broker,
    private readonly handler: DeliveryHandler,
    private readonly terms: ConsumerOptions,
  ) {
    const { names, topology } = broker;
    this.queues = { normal: names.queue(topology.login), bulk: names.bulkQueue(topology.login) };
    broker.on('change', () => this.adjust());
  }

  get isConsuming(): boolean {
    return this.shift !== undefined;
  }

  /** Why it does not consume, while another consumer is the reason. */
  get obstacle(): string | undefined {
    return this.terms.handoverBarrier?.obstacle;
  }

  want(isWanted: boolean): void {
    this.isWanted = isWanted;
    this.adjust();
  }

  /** Gives back what has not begun, and waits for the rest to be answered. */
  async drain(): Promise<void> {
    this.want(false);
    await this.adjusting;
    await Promise.all(this.handling);
  }

  /** One change at a time: what was given back must be in its queue again before anything newer is taken. */
  private adjust(): void {
    this.adjusting = this.adjusting.then(async () => {
      if (this.shift && this.shift.line !== this.usableLine()) await this.endShift(this.shift);
      const line = this.usableLine();
      if (line && !this.shift) await this.beginShift(line).catch((error: unknown) => line.end(error));
    });
  }

  private usableLine(): BrokerConnection | undefined {
    const { line } = this.broker;
    return this.isWanted && line && line.alarm === undefined && !line.ended.aborted ? line : undefined;
  }

  private async beginShift(line: BrokerConnection): Promise<void> {
    const { queues } = this;
    const { prefetch, handoverBarrier, onConsuming } = this.terms;
    const isWanted = () => this.usableLine() === line;
    if (handoverBarrier) await handoverBarrier.awaitTurn(line, Object.values(queues), isWanted);
    if (!isWanted()) return;
    const shift: Subscription = {
      line,
      consumerTags: [],
      withdrawal: sharedAbort(),
      withdrawable: new Set(),
      withdrawn: [],
    };
    this.shift = shift;
    for (const lane of ['normal', 'bulk'] as const) {
      await line.inbound.prefetch(prefetch[lane]);
      const { consumerTag } = await line.inbound.consume(queues[lane], (message) => {
        if (message) this.receive(shift, readDelivery(message, queues[lane], Object.values(queues)), lane);
        else line.end(new Error(`it cancelled the consumer of ${queues[lane]}`));
      });
      shift.consumerTags.push(consumerTag);
    }
    onConsuming();
  }

  private async endShift(shift: Subscription): Promise<void> {
    const { line, consumerTags, withdrawal, withdrawable, withdrawn = [] } = shift;
    const onLine = async (work: () => Promise<unknown>) => {
      if (!line.ended.aborted) await unlessAborted(work(), line.ended).catch((error: unknown) => line.end(error));
    };
    // Cancel first, or what is given back comes straight here again.
    await onLine(() => Promise.all(consumerTags.map((tag) => line.inbound.cancel(tag))));
    withdrawal.abort(new Error('the request went back to its queue'));
    await Promise.all(withdrawable);
    shift.withdrawn = undefined;
    withdrawn.sort((a, b) => a.message.fields.deliveryTag - b.message.fields.deliveryTag);
    for (const queue of Object.values(this.queues)) {
      const messages = withdrawn.filter((delivery) => delivery.queue === queue).map(({ message }) => message);
      await onLine(() => requeue(line.inbound, queue, messages));
    }
    this.shift = undefined;
  }

  private receive(shift: Subscription, delivery: Delivery, lane: RequestContext['lane']): void {
    const { line, withdrawal, withdrawable } = shift;
    const { message } = delivery;
    const { signal } = withdrawal;
    const decided = deferred();
    const tellBroker = (tell: () => void) => {
      try {
        if (!line.ended.aborted) tell();
      } catch (error) {
        // The channel has just closed, and the broker requeues what it did not hear about.
        line.end(error);
      }
    };
    const handled = this.handler
      .handle(delivery, { lane, signal, onCommitted: decided.resolve })
      .then(
        () => tellBroker(() => line.inbound.ack(message)),
        (error: unknown) => {
          // Anything else is a fault of ours. It ends the process, whose successor starts from the journal.
          if (!signal.aborted || error !== signal.reason) throw error;
          if (shift.withdrawn) shift.withdrawn.push(delivery);
          else tellBroker(() => line.inbound.nack(message));
        },
      )
      .finally(() => {
        this.handling.delete(handled);
        decided.resolve();
      });
    this.handling.add(handled);
    withdrawable.add(decided.promise);
    void decided.promise.then(() => withdrawable.delete(decided.promise));
  }
}
