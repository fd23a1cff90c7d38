import { failure, toReply } from '../epp/reply';
import type { Answer, Executor } from '../execution/executor';
import type { Translate } from '../execution/translation';
import { Locks, type Mode } from '../execution/locks';
import type { RequestContext } from '../execution/request-context';
import { parseRequest, readEcho } from '../execution/request';
import { type CrashCounter, CRASHES_TO_GIVE_UP, CRASHES_TO_ISOLATE } from '../execution/crash-counter';
import type { Delivery } from './delivery';
import { deadLetter, type ReplyTargets, respond } from './respond';
import type { Catalog } from '../catalog/catalog';

const TOGETHER = new Map<string, Mode>([['process', 'read']]);
const ALONE = new Map<string, Mode>([['process', 'write']]);

interface HandlerOptions extends ReplyTargets {
  catalog: Catalog;
  executor: Executor;
  translate: Translate;
  crashes: CrashCounter;
}

/** Turns a delivery into a reply that the broker holds. */
export class DeliveryHandler {
  private readonly company = new Locks();

  constructor(private readonly options: HandlerOptions) {}

  /** Rejects with the signal's reason if the request was withdrawn. */
  async handle(delivery: Delivery, terms: Pick<RequestContext, 'lane' | 'signal' | 'onCommitted'>): Promise<void> {
    const { message, principal, identity, correlationId, replyTo } = delivery;
    const { broker, catalog, executor, translate, crashes, log } = this.options;
    const count = identity.isRedelivery ? crashes.against(identity.fingerprint) : 0;
    // What killed a process comes back as a redelivery, so no other request need pay for being watched.
    const watched = (work: () => Promise<void>) =>
      identity.isRedelivery ? crashes.watch(identity.fingerprint, work) : work();
    if (count >= CRASHES_TO_GIVE_UP) return watched(() => this.giveUp(delivery, count));

    const requestContext = { ...terms, principal, identity, correlationId, canReply: () => broker.acceptsMessages() };
    const serve = async () => {
      const { body, present } = translate(message.content);
      const answer = await executor.execute(parseRequest(catalog, body), requestContext);
      terms.onCommitted();
      const { outcome, error } = answer.reply;
      if (outcome === 'invalid' && replyTo === undefined)
        await deadLetter(broker, delivery, error?.type ?? outcome, log);
      await respond(this.options, delivery, { ...answer, present });
    };
    return this.company.hold(count >= CRASHES_TO_ISOLATE ? ALONE : TOGETHER, terms.signal, () => watched(serve));
  }

  private async giveUp(delivery: Delivery, count: number): Promise<void> {
    const { broker, executor, translate, log } = this.options;
    const { message, correlationId } = delivery;
    const text = `The worker died ${count + 1} times while it served this request, which is now in ${broker.names.dead}`;
    log.error({ correlationId }, text);
    await deadLetter(broker, delivery, 'kills-the-worker', log);
    const echo = { ...readEcho(message.content), registry: broker.topology.login, correlationId };
    const answer: Answer = { reply: toReply(failure('outcome-unknown', text), echo) };
    executor.report(answer.reply);
    await respond(this.options, delivery, { ...answer, present: translate(message.content).present });
  }
}
