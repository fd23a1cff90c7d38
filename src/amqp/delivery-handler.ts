import { failure, toReply } from '../epp/reply';
import type { Answer, Executor } from '../execution/executor';
import type { Translate } from '../execution/translation';
import { Locks, type Mode } from '../execution/locks';
import type { RequestContext } from '../execution/request-context';
import { readEcho } from '../execution/request';
import { type CrashCounter, CRASHES_TO_GIVE_UP, CRASHES_TO_ISOLATE } from '../execution/crash-counter';
import type { Log } from '../util/log';
import type { Broker } from './broker';
import type { Delivery } from './delivery';
import { deadLetter, respond } from './respond';

const TOGETHER = new Map<string, Mode>([['process', 'read']]);
const ALONE = new Map<string, Mode>([['process', 'write']]);

/** Turns a delivery into a reply that the broker holds. */
export class DeliveryHandler {
  private readonly company = new Locks();

  constructor(
    private readonly broker: Broker,
    private readonly executor: Executor,
    private readonly translate: Translate,
    private readonly crashes: CrashCounter,
    private readonly log: Log,
  ) {}

  /** Rejects with the signal's reason if the request was withdrawn. */
  async handle(delivery: Delivery, terms: Pick<RequestContext, 'lane' | 'signal' | 'onCommitted'>): Promise<void> {
    const { message, identity, correlationId, replyTo } = delivery;
    const { broker, crashes, log } = this;
    const count = identity.isRedelivery ? crashes.against(identity.fingerprint) : 0;
    // What killed a process comes back as a redelivery, so no other request need pay for being watched.
    const watched = (work: () => Promise<void>) =>
      identity.isRedelivery ? crashes.watch(identity.fingerprint, work) : work();
    if (count >= CRASHES_TO_GIVE_UP) return watched(() => this.giveUp(delivery, count));

    const requestContext = { ...terms, identity, correlationId, canReply: () => broker.acceptsMessages() };
    const serve = async () => {
      const { body, present } = this.translate(message.content);
      const answer = await this.executor.execute(body, requestContext);
      terms.onCommitted();
      const { outcome, error } = answer.reply;
      if (outcome === 'invalid' && replyTo === undefined)
        await deadLetter(broker, delivery, error?.type ?? outcome, log);
      await respond(broker, delivery, { ...answer, present }, log);
    };
    return this.company.hold(count >= CRASHES_TO_ISOLATE ? ALONE : TOGETHER, terms.signal, () => watched(serve));
  }

  private async giveUp(delivery: Delivery, count: number): Promise<void> {
    const { broker, log } = this;
    const { message, correlationId } = delivery;
    const text = `The worker died ${count + 1} times while it served this request, which is now in ${broker.names.dead}`;
    log.error({ correlationId }, text);
    await deadLetter(broker, delivery, 'kills-the-worker', log);
    const echo = { ...readEcho(message.content), registry: broker.topology.login, correlationId };
    const answer: Answer = { reply: toReply(failure('outcome-unknown', text), echo) };
    this.executor.report(answer.reply);
    await respond(broker, delivery, { ...answer, present: this.translate(message.content).present }, log);
  }
}
