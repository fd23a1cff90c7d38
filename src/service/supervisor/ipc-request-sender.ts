import { randomUUID } from 'node:crypto';
import { type Reply, toReply } from '../../epp/reply';
import type { Principal } from '../../execution/authorise';
import { parseRequest, wouldWrite } from '../../execution/request';
import { unsentOrUnknown } from '../../execution/unsent-or-unknown';
import { deferred, type Deferred } from '../../util/waiting';
import type { IpcRequest, IpcWithdrawal, ToWorker } from '../ipc/protocol';
import { genericCatalog } from '../../registries';

/** How long a request waits for a child that can take it. */
const PATIENCE_MS = 15_000;
/** A request that was under way in this many deaths may be their cause. */
const MAX_DEATHS = 2;
const MAX_WAITING_BYTES = 64 * 1024 * 1024;

interface Waiting {
  body: Uint8Array;
  principal: Principal;
  reply: Deferred<Reply>;
  deaths: number;
  timer?: NodeJS.Timeout;
}

/** Carries requests from the supervisor's own doors to one login's child, and to its successor if it dies. */
export class IpcRequestSender {
  private readonly waiting = new Map<string, Waiting>();
  private waitingBytes = 0;
  private tell?: (message: ToWorker) => void;
  private outgoing: (IpcRequest | IpcWithdrawal)[] = [];
  private isServed = true;

  constructor(private readonly registry: string) {}

  isFull(bytes: number, maxWaiting: number): boolean {
    return this.waiting.size >= maxWaiting || this.waitingBytes + bytes > MAX_WAITING_BYTES;
  }

  submit(body: Uint8Array, principal: Principal): { reply: Promise<Reply>; withdraw: () => void } {
    const id = randomUUID();
    const request: Waiting = { body, principal, reply: deferred(), deaths: 0 };
    this.waiting.set(id, request);
    this.waitingBytes += body.length;
    this.forward(id, request);
    return { reply: request.reply.promise, withdraw: () => this.withdraw(id) };
  }

  /** Answers a request that no worker takes. Only a worker can read the journal, so nothing is replayed here. */
  turnAway(body: Uint8Array, reason: string, isRedelivery = false): Reply {
    const { echo, request, rejection } = parseRequest(genericCatalog, body);
    const result = request
      ? unsentOrUnknown(
          {
            isWrite: wouldWrite(request),
            hasKey: request.idempotencyKey !== undefined,
            isRedelivery,
            journal: 'unread',
          },
          { type: 'registry-unavailable', reason },
        )
      : rejection;
    return toReply(result, { ...echo, registry: this.registry });
  }

  childIsReady(tell: (message: ToWorker) => void): void {
    const hasThemAlready = this.tell !== undefined;
    this.tell = tell;
    if (!hasThemAlready) for (const [id, request] of this.waiting) this.forward(id, request);
  }

  childHasEnded(): void {
    if (!this.tell) return;
    this.tell = undefined;
    this.outgoing = [];
    for (const [id, request] of this.waiting) {
      if (++request.deaths >= MAX_DEATHS) this.giveUp(id, 'its worker died twice');
      else this.forward(id, request);
    }
  }

  answer(id: string, reply: Reply): void {
    const request = this.waiting.get(id);
    if (!request) return;
    clearTimeout(request.timer);
    this.waiting.delete(id);
    this.waitingBytes -= request.body.length;
    request.reply.resolve(reply);
  }

  /** While the login is not served, no further child will come, so nothing waits for one. */
  setServed(isServed: boolean): void {
    this.isServed = isServed;
    if (!isServed && !this.tell) for (const [id, request] of this.waiting) this.forward(id, request);
  }

  private forward(id: string, request: Waiting): void {
    clearTimeout(request.timer);
    if (this.tell) this.post({ id, body: request.body, principal: request.principal, isRepeat: request.deaths > 0 });
    else if (!this.isServed) this.giveUp(id, 'the login is no longer served');
    else request.timer = setTimeout(() => this.giveUp(id, 'no worker serves this login just now'), PATIENCE_MS);
  }

  private withdraw(id: string): void {
    if (!this.waiting.has(id)) return;
    if (this.tell) this.post({ id });
    else this.giveUp(id, 'its caller has gone');
  }

  /** The errands of one turn of the event loop travel in one message. */
  private post(ipcRequest: IpcRequest | IpcWithdrawal): void {
    if (this.outgoing.push(ipcRequest) === 1)
      setImmediate(() => this.tell?.({ type: 'errands', ipcRequests: this.outgoing.splice(0) }));
  }

  private giveUp(id: string, reason: string): void {
    const request = this.waiting.get(id);
    if (request) this.answer(id, this.turnAway(request.body, reason, request.deaths > 0));
  }
}
