import { failure, invalid, type Reply } from '../epp/reply';
import { isRecord } from '../util/values';
import { backoff, pause, unlessAborted } from '../util/waiting';
import type { Call } from './call';
import type { UnresolvedWrites } from './unresolved-writes';
import type { PublishResult, RpcChannel } from './rpc-channel';
import type { ReconnectingConnection } from './reconnecting-connection';
import type { Request } from './request';

/** After the deadline, how long the worker gets to say that no copy of a write was carried out. */
const LAST_WORD_MS = 5000;
/** For a worker whose clock is a little behind ours. */
const PAST_THE_DEADLINE_MS = 250;
/** These follow from the request alone. */
const SAME_FOR_EVERY_COPY = ['invalid-request', 'unknown-command', 'key-conflict'];
/** The worker gives these only after the journal has shown that the key is free. */
const NOT_IN_THE_JOURNAL = ['deadline-passed', 'prerequisite-failed'];
const NOBODY_SERVES = 'the login may be down, or eppq serve not running';

type Ending = Exclude<PublishResult, { kind: 'lost' }> | { kind: 'late' };

/** Takes one call through the broker, as many times as it takes, and claims no more of it than is known. */
export class RpcSender {
  /** Copies that the broker may have taken, and whose replies will never reach us. */
  private strays = 0;
  private line?: RpcChannel;

  constructor(
    private readonly lines: ReconnectingConnection<RpcChannel>,
    private readonly doubts: UnresolvedWrites,
    private readonly call: Call,
  ) {}

  async ask(): Promise<Reply> {
    const { call } = this;
    const request = call.withDeadline();
    // A failure frees the key, so it is the last word only if no other copy can carry the write out afterwards.
    const isEarlierCopyLive = (this.doubt?.liveUntil ?? 0) > Date.now();
    const reply = await call.limited(async (signal) => {
      const ending = await this.deliver(request, true, signal);
      if (ending.kind !== 'answered') return this.unanswered(ending, signal);
      if (!call.isWrite || !isOpenFailure(ending.reply)) return ending.reply;
      if (isEarlierCopyLive) return this.unproven(ending.reply);
      return this.strays > 0 ? this.outlastStrays(request, ending.reply) : ending.reply;
    });
    return this.noted(reply);
  }

  /** Resolves with nothing once a queue holds the request. */
  enqueue(): Promise<Reply | undefined> {
    return this.call.limited(async (signal) => {
      const ending = await this.deliver(this.call.request, false, signal);
      const failed = ending.kind === 'queued' ? undefined : this.unanswered(ending, signal);
      // Its reply goes elsewhere, and it can be carried out until its own deadline, if it has one.
      const { registry, isWrite, request } = this.call;
      if (isWrite && (!failed || this.strays > 0)) {
        this.doubts.remember(registry, request.idempotencyKey, this.call.ownDeadline);
      }
      return failed && this.noted(failed);
    });
  }

  private get doubt() {
    return this.doubts.about(this.call.registry, this.call.request.idempotencyKey);
  }

  private noted(reply: Reply): Reply {
    this.doubts.note(reply, this.strays > 0 ? this.call.deadline : 0);
    return reply;
  }

  /** No copy can start after the deadline, and then the journal says whether one did. */
  private async outlastStrays(request: Request, failed: Reply): Promise<Reply> {
    const { call } = this;
    await pause(call.deadline + PAST_THE_DEADLINE_MS - Date.now(), ...(call.signal ? [call.signal] : []));
    const ending = await call.limited((limit) => this.deliver(request, true, limit), LAST_WORD_MS);
    const last = ending.kind === 'answered' ? ending.reply : undefined;
    if (NOT_IN_THE_JOURNAL.includes(last?.error?.type ?? '')) return failed;
    return last?.success ? last : this.unproven(failed);
  }

  private unproven({ outcome, error }: Reply): Reply {
    return this.call.unknown(`one copy of it was ${outcome} (${error?.type ?? ''}), but another is unaccounted for`);
  }

  private async deliver(request: Request, wantsReply: boolean, signal: AbortSignal): Promise<Ending> {
    const { lane, registry } = this.call;
    const routingKey = lane === 'bulk' ? `bulk.${registry}` : registry;
    while (!signal.aborted) {
      const line = await this.clearLine(signal).catch(() => undefined);
      if (line === undefined) break;
      if (line === 'no exchange') return { kind: 'unroutable' };
      if (!line.isClear) continue;
      const body = Buffer.from(JSON.stringify(this.strays > 0 ? withoutTransactionId(request) : request));
      const fate = await line.send({ routingKey, body, wantsReply }, signal);
      if (fate.kind !== 'lost') return fate;
      await pause(backoff(++this.strays, 50, 2000), signal);
    }
    return { kind: 'late' };
  }

  /** What is held back during an alarm can still be called `unsent`. What is published then cannot. */
  private async clearLine(signal: AbortSignal): Promise<RpcChannel | 'no exchange'> {
    const line = (this.line = await this.lines.ready(signal));
    if (line.alarm) await unlessAborted(line.alarm.over.promise, signal);
    return (await unlessAborted(line.hasExchange(), signal)) ? line : 'no exchange';
  }

  private unanswered(ending: Ending, signal: AbortSignal): Reply {
    const { kind } = ending;
    const { call, line, lines } = this;
    const noQueue = `the broker has no queue for "${call.registry}"`;
    const obstacle = lines.trouble ?? (line?.alarm && `the broker has an alarm (${line.alarm.reason})`);
    const reason = kind === 'unroutable' ? noQueue : `${String(signal.reason)}; ${obstacle ?? NOBODY_SERVES}`;
    const isInDoubt = call.isWrite && (this.strays > 0 || this.doubt !== undefined);
    if (ending.kind === 'too-large') {
      if (isInDoubt) return call.unknown(`this copy of it ${ending.fault}`);
      return call.reply(invalid([{ field: 'request', message: ending.fault }]));
    }
    if (kind !== 'unroutable' || isInDoubt) return call.unanswered(reason, isInDoubt);
    const message = `Nothing was sent: ${noQueue}. Is that its name, and has eppq serve run for this login?`;
    return call.reply(
      failure('unknown-registry', message, [{ field: 'registry', message: 'has no queue at the broker' }]),
    );
  }
}

function isOpenFailure({ outcome, error }: Reply): boolean {
  return error !== undefined && outcome !== 'unknown' && !SAME_FOR_EVERY_COPY.includes(error.type);
}

/** It names the first attempt only: some registries hang up on a clTRID that they have seen. */
function withoutTransactionId({ transactionId, data, ...request }: Request): Request {
  return { ...request, data: isRecord(data) ? { ...data, transactionId: undefined } : data };
}
