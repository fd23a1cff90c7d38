import type { Catalog } from '../catalog/catalog';
import { failure, toReply } from '../epp/reply';
import { type CrashCounter, CRASHES_TO_GIVE_UP, CRASHES_UNTIL_SUSPECT } from '../execution/crash-counter';
import type { Answer, Executor } from '../execution/executor';
import { type LockMode, Locks } from '../execution/locks';
import { parseRequest, readFieldsToEcho } from '../execution/request';
import type { RequestContext, Translate } from '../execution/request-context';
import type { Delivery } from './delivery';
import { deadLetter, type ReplyTargets, respond } from './respond';

const SHARED = new Map<string, LockMode>([['process', 'read']]);
const EXCLUSIVE = new Map<string, LockMode>([['process', 'write']]);

interface HandlerOptions extends ReplyTargets {
  catalog: Catalog;
  executor: Executor;
  translate: Translate;
  crashes: CrashCounter;
}

/**
 * Runs one delivered request and publishes its reply. It isolates, and finally dead-letters, a request that crashes the
 * worker.
 */
export class DeliveryHandler {
  /** All requests share this lock, except that one which is suspected of crashing the worker holds it alone. */
  private readonly isolationLock = new Locks();

  constructor(private readonly options: HandlerOptions) {}

  /** Resolves once the broker holds the reply. Rejects with the signal's reason if the request was withdrawn. */
  async handle(
    delivery: Delivery,
    context: Pick<RequestContext, 'lane' | 'signal' | 'onCannotWithdraw'>,
  ): Promise<void> {
    const { message, principal, identity, correlationId, replyTo } = delivery;
    const { broker, catalog, executor, translate, crashes, log } = this.options;
    const crashCount = identity.isRedelivery ? crashes.countFor(identity.fingerprint) : 0;
    // A request that crashed a worker comes back as a redelivery, so only redeliveries bear the cost of crash tracking.
    const tracked = (work: () => Promise<void>) =>
      identity.isRedelivery ? crashes.track(identity.fingerprint, work) : work();
    if (crashCount >= CRASHES_TO_GIVE_UP) return tracked(() => this.giveUp(delivery, crashCount));

    const requestContext = {
      ...context,
      principal,
      identity,
      correlationId,
      canReply: () => broker.whenAcceptingMessages(),
    };
    const serve = async () => {
      const { body, formatReply } = translate(message.content);
      const answer = await executor.execute(parseRequest(catalog, body), requestContext);
      context.onCannotWithdraw();
      const { outcome, error } = answer.reply;
      if (outcome === 'invalid' && replyTo === undefined)
        await deadLetter(broker, delivery, error?.type ?? outcome, log);
      await respond(this.options, delivery, { ...answer, formatReply });
    };
    return this.isolationLock.hold(crashCount >= CRASHES_UNTIL_SUSPECT ? EXCLUSIVE : SHARED, context.signal, () =>
      tracked(serve),
    );
  }

  private async giveUp(delivery: Delivery, crashCount: number): Promise<void> {
    const { broker, executor, translate, log } = this.options;
    const { message, correlationId } = delivery;
    const text = `The worker died ${crashCount + 1} times while it served this request, which is now in ${broker.names.dead}`;
    log.error({ correlationId }, text);
    await deadLetter(broker, delivery, 'kills-the-worker', log);
    const echo = { ...readFieldsToEcho(message.content), registry: broker.topology.login, correlationId };
    const answer: Answer = { reply: toReply(failure('outcome-unknown', text), echo) };
    executor.report(answer.reply);
    await respond(this.options, delivery, { ...answer, formatReply: translate(message.content).formatReply });
  }
}
