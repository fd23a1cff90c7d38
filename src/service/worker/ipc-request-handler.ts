import { type Reply, toReply } from '../../epp/reply';
import { decline } from '../../execution/decline';
import type { Engine } from '../../execution/engine';
import { type ParsedRequest, parseRequest, wouldWrite } from '../../execution/request';
import type { MessageIdentity, RequestContext } from '../../execution/request-context';
import { unsentOrUnknown } from '../../execution/unsent-or-unknown';
import { sharedAbortController } from '../../util/signals';
import type { FromWorker, IpcRequest, IpcWithdrawal } from '../ipc/protocol';

export function identityOf({ id, isRepeat }: IpcRequest): MessageIdentity {
  return { fingerprint: id, isDistinct: true, isRedelivery: isRepeat };
}

/**
 * Executes the HTTP requests that the supervisor passes to this worker. Unlike broker requests they have no queue to
 * wait in, so during a registry outage they are answered at once.
 */
export class IpcRequestHandler {
  private readonly running = new Map<
    string,
    { parsed: ParsedRequest; controller: AbortController; ended: Promise<void> }
  >();
  private answers: [id: string, reply: Reply][] = [];
  private isDraining = false;

  constructor(
    private readonly engine: Engine,
    private readonly sendToSupervisor: (message: FromWorker) => Promise<void>,
  ) {
    engine.pool.on('state', () => this.abortIfUnavailable());
  }

  handle(request: IpcRequest | IpcWithdrawal): void {
    const { id } = request;
    if (!request.body) {
      this.running.get(id)?.controller.abort('the caller stopped waiting');
      return;
    }
    const controller = sharedAbortController();
    const { unavailableReason } = this;
    if (unavailableReason) controller.abort(unavailableReason);
    const parsed = parseRequest(this.engine.settings.catalog, request.body);
    const ended = this.serve(parsed, {
      principal: request.principal,
      lane: 'normal',
      identity: identityOf(request),
      signal: controller.signal,
      canReply: () => Promise.resolve(),
      onCannotWithdraw: () => undefined,
    }).then((reply) => {
      this.running.delete(id);
      if (this.answers.push([id, reply]) === 1) setImmediate(() => void this.flush());
    });
    this.running.set(id, { parsed, controller, ended });
  }

  /** Declines the requests that have not started, and waits until the others have been answered. */
  async drain(): Promise<void> {
    this.isDraining = true;
    this.abortIfUnavailable();
    await Promise.all([...this.running.values()].map(({ ended }) => ended));
  }

  /**
   * Answers the requests that are still running when the journal is lost, so that no outcome can be stored or looked
   * up.
   */
  giveUp(reason: string): void {
    const { executor, settings } = this.engine;
    for (const [id, { parsed }] of this.running) {
      const isWrite = parsed.request !== undefined && wouldWrite(parsed.request);
      const result = unsentOrUnknown(
        { isWrite, mayHaveBeenSent: true, journal: 'unread' },
        { type: 'journal-unavailable', reason },
      );
      const reply = toReply(result, { ...parsed.echo, registry: settings.name });
      executor.report(reply);
      this.answers.push([id, reply]);
    }
    void this.flush();
  }

  /** Sends the collected replies to the supervisor, and resolves once they have been sent. */
  flush(): Promise<void> {
    return this.sendToSupervisor({ type: 'answers', answers: this.answers.splice(0) });
  }

  private get unavailableReason(): string | undefined {
    const { state } = this.engine.pool;
    return this.isDraining
      ? 'its worker is stopping'
      : state.name === 'down'
        ? `the login is down (${state.reason})`
        : undefined;
  }

  private abortIfUnavailable(): void {
    const { unavailableReason } = this;
    if (unavailableReason) for (const { controller } of this.running.values()) controller.abort(unavailableReason);
  }

  private async serve(parsed: ParsedRequest, requestContext: RequestContext): Promise<Reply> {
    const { executor } = this.engine;
    try {
      return (await executor.execute(parsed, requestContext)).reply;
    } catch (error) {
      if (!requestContext.signal.aborted || error !== requestContext.signal.reason) throw error;
      const { principal, identity } = requestContext;
      const cause = { type: 'registry-unavailable', reason: String(error) } as const;
      const reply = await decline(this.engine, parsed, { principal, identity, cause });
      executor.report(reply);
      return reply;
    }
  }
}
