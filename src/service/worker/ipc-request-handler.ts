import { failure, type Reply, toReply } from '../../epp/reply';
import { decline } from '../../execution/decline';
import type { Engine } from '../../execution/engine';
import type { MessageIdentity, RequestContext } from '../../execution/request-context';
import { readEcho } from '../../execution/request';
import { sharedAbort } from '../../util/signals';
import type { IpcRequest, FromWorker } from '../ipc/protocol';

export function identityOf({ id, isRepeat = false }: IpcRequest): MessageIdentity {
  return { fingerprint: id, isDistinct: true, isRedelivery: isRepeat };
}

/** A child's end of the relay. No queue holds these requests, so during an outage they are answered at once. */
export class IpcRequestHandler {
  private readonly running = new Map<string, { body: Uint8Array; controller: AbortController; ended: Promise<void> }>();
  private answers: [id: string, reply: Reply][] = [];
  private isDraining = false;

  constructor(
    private readonly engine: Engine,
    private readonly tell: (message: FromWorker) => Promise<void>,
  ) {
    engine.pool.on('state', () => this.withdrawIfClosed());
  }

  take({ id, body, isRepeat }: IpcRequest): void {
    if (!body) {
      this.running.get(id)?.controller.abort('its caller has gone');
      return;
    }
    const controller = sharedAbort();
    const { closedBecause } = this;
    if (closedBecause) controller.abort(closedBecause);
    const ended = this.serve(body, {
      lane: 'normal',
      identity: identityOf({ id, isRepeat }),
      signal: controller.signal,
      canReply: () => Promise.resolve(),
      onCommitted: () => undefined,
    }).then((reply) => {
      this.running.delete(id);
      if (this.answers.push([id, reply]) === 1) setImmediate(() => void this.flush());
    });
    this.running.set(id, { body, controller, ended });
  }

  /** Turns away what has not begun, and waits for the rest to be answered. */
  async drain(): Promise<void> {
    this.isDraining = true;
    this.withdrawIfClosed();
    await Promise.all([...this.running.values()].map(({ ended }) => ended));
  }

  /** For the writes that are left after a drain, when their outcomes can be neither stored nor looked up. */
  giveUp(reason: string): void {
    const { executor, settings } = this.engine;
    const result = failure('outcome-unknown', `The write may have been carried out. ${reason}`);
    for (const [id, { body }] of this.running) {
      const reply = toReply(result, { ...readEcho(body), registry: settings.name });
      executor.report(reply);
      this.answers.push([id, reply]);
    }
    void this.flush();
  }

  /** Resolves once the answers so far are with the supervisor. */
  flush(): Promise<void> {
    return this.tell({ type: 'answers', answers: this.answers.splice(0) });
  }

  private get closedBecause(): string | undefined {
    const { state } = this.engine.pool;
    return this.isDraining
      ? 'its worker is stopping'
      : state.name === 'down'
        ? `the login is down (${state.reason})`
        : undefined;
  }

  private withdrawIfClosed(): void {
    const { closedBecause } = this;
    if (closedBecause) for (const { controller } of this.running.values()) controller.abort(closedBecause);
  }

  private async serve(body: Uint8Array, requestContext: RequestContext): Promise<Reply> {
    const { executor } = this.engine;
    try {
      return (await executor.execute(body, requestContext)).reply;
    } catch (error) {
      if (!requestContext.signal.aborted || error !== requestContext.signal.reason) throw error;
      const reply = await decline(this.engine, body, requestContext.identity, String(error));
      executor.report(reply);
      return reply;
    }
  }
}
