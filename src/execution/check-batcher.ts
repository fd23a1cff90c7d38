import type { Frame } from '../epp/frame';
import type { Mergeable, Read, SendRead } from '../epp/operation';
import { isRefusal, type Response } from '../epp/response/response';
import { LostAnswer } from '../session/connection';
import type { Priority } from '../session/priority-scheduler';
import { sendRead } from '../session/send-read';
import type { SessionPool } from '../session/session-pool';
import { deferred, type Deferred, unlessAborted } from '../util/waiting';
import { DeadlinePassed, hasPassed } from './request';

/** Batching stops for this long after an answer that could not be split between its checks, to save wasted frames. */
const BATCHING_PAUSE_MS = 60_000;

interface CheckOptions {
  priority: Priority;
  signal: AbortSignal;
  deadline?: number;
}

/**
 * A check's part of a batch's answer (`isShared`), or the whole answer if the check was alone in its batch. `undefined`
 * means that the check must be sent by itself.
 */
type BatchAnswer = { response: Response; isShared: boolean } | undefined;

interface QueuedCheck extends CheckOptions {
  check: Mergeable;
  answer: Deferred<BatchAnswer>;
}

/** Checks that wait for one slot together. A batch is open to further checks until its frame is written. */
interface Batch {
  members: QueuedCheck[];
  names: number;
  isOpen: boolean;
  abandoned: AbortController;
}

/** Combines queued checks into one EPP command. It never delays a check to fill a batch. */
export class CheckBatcher {
  /** The latest batch for each lane and kind of check. */
  private readonly openBatches = new Map<string, Batch>();
  private pausedUntil = 0;

  constructor(
    private readonly pool: SessionPool,
    private readonly maxNames: number,
  ) {}

  /** Carries out a check. `sendAlone` is used if a batch cannot answer it. */
  async run(read: Read, check: Mergeable, options: CheckOptions, sendAlone: SendRead): Promise<Response> {
    const answer = await this.awaitBatchAnswer(check, options);
    return answer?.isShared ? answer.response : read.run(answer ? () => Promise.resolve(answer.response) : sendAlone);
  }

  private async awaitBatchAnswer(check: Mergeable, options: CheckOptions): Promise<BatchAnswer> {
    if (performance.now() < this.pausedUntil) return undefined;
    const member: QueuedCheck = { ...options, check, answer: deferred() };
    const batch = this.addToBatch(member);
    try {
      return await unlessAborted(member.answer.promise, options.signal);
    } finally {
      if (options.signal.aborted && batch.members.every(({ signal }) => signal.aborted)) {
        batch.isOpen = false;
        batch.abandoned.abort();
      }
    }
  }

  private addToBatch(member: QueuedCheck): Batch {
    const { check, priority } = member;
    const key = `${priority.lane} ${check.group}`;
    const open = this.openBatches.get(key);
    if (open?.isOpen && open.names + check.names.length <= this.maxNames) {
      open.members.push(member);
      open.names += check.names.length;
      return open;
    }
    const batch = { members: [member], names: check.names.length, isOpen: true, abandoned: new AbortController() };
    this.openBatches.set(key, batch);
    this.startBatch(batch, member);
    return batch;
  }

  private startBatch(batch: Batch, first: QueuedCheck): void {
    this.sendBatch(batch, first).catch((error: unknown) => batch.members.forEach(({ answer }) => answer.reject(error)));
  }

  /** Sends a batch. If a batch of several checks is refused or its answer is lost, each half is sent by itself. */
  private async sendBatch(batch: Batch, { check, priority }: QueuedCheck): Promise<void> {
    const beforeSending = () => {
      batch.isOpen = false;
      for (const { deadline, answer } of batch.members) if (hasPassed(deadline)) answer.reject(new DeadlinePassed());
      batch.members = batch.members.filter(({ deadline, signal }) => !hasPassed(deadline) && !signal.aborted);
      if (batch.members.length === 0) throw new DeadlinePassed();
      return undefined;
    };
    const frame: Frame = {
      expects: 'response',
      render: (...args) => check.frame(batch.members.flatMap((member) => member.check.names)).render(...args),
    };
    const response = await sendRead(this.pool, frame, {
      priority,
      signal: batch.abandoned.signal,
      beforeSending,
    }).catch((error: unknown) => {
      // One of the names may be what makes the registry hang up, so the batch is split.
      if (error instanceof LostAnswer && batch.members.length > 1) return undefined;
      throw error;
    });
    if (response && batch.members.length === 1) batch.members[0]?.answer.resolve({ response, isShared: false });
    else if (response && !isRefusal(response)) this.splitAnswer(response, batch.members);
    else for (const [half, first] of splitInHalf(batch)) this.startBatch(half, first);
  }

  private splitAnswer(response: Response, members: QueuedCheck[]): void {
    let isAnyShared = false;
    for (const { check, answer } of members) {
      const share = check.share(response, check.names);
      answer.resolve(share && { response: share, isShared: true });
      isAnyShared ||= share !== undefined;
    }
    if (!isAnyShared) this.pausedUntil = performance.now() + BATCHING_PAUSE_MS;
  }
}

/** Splits a batch in two, each half with its first check. Halving finds one bad name among fifty in a dozen frames. */
function splitInHalf(batch: Batch): [Batch, QueuedCheck][] {
  const middle = Math.ceil(batch.members.length / 2);
  return [batch.members.slice(0, middle), batch.members.slice(middle)].flatMap((members): [Batch, QueuedCheck][] =>
    members[0] ? [[{ ...batch, members }, members[0]]] : [],
  );
}
