import type { Frame } from '../epp/frame';
import type { SendRead, Mergeable, Read } from '../epp/operation';
import { isRefusal, type Response } from '../epp/response/response';
import { sendRead } from '../session/send-read';
import { LostAnswer } from '../session/connection';
import type { SessionPool } from '../session/session-pool';
import type { Priority } from '../session/priority-scheduler';
import { deferred, type Deferred, unlessAborted } from '../util/waiting';
import { DeadlinePassed, hasPassed } from './deadline';

/** A registry whose answers cannot be shared out is spared the wasted frames for this long. */
const UNMERGED_MS = 60_000;

interface CheckOptions {
  priority: Priority;
  signal: AbortSignal;
  deadline?: number;
}

/** A share of a merged frame's answer, or the whole answer to a frame that nobody else joined. */
type Answer = { response: Response; isShared: boolean } | undefined;

interface QueuedCheck extends CheckOptions {
  check: Mergeable;
  answer: Deferred<Answer>;
}

/** Checks that wait for one turn. It takes more until its frame is written. */
interface Batch {
  riders: QueuedCheck[];
  names: number;
  isBoarding: boolean;
  abandoned: AbortController;
}

/** Lets checks that are waiting anyway share a frame. None ever waits for company. */
export class CheckBatcher {
  private readonly boarding = new Map<string, Batch>();
  private unmergedUntil = 0;

  constructor(
    private readonly pool: SessionPool,
    private readonly maxNames: number,
  ) {}

  /** Carries out a check. `alone` is how it asks when no shared frame can answer it. */
  async run(read: Read, check: Mergeable, terms: CheckOptions, alone: SendRead): Promise<Response> {
    const answer = await this.ride(check, terms);
    return answer?.isShared ? answer.response : read.run(answer ? () => Promise.resolve(answer.response) : alone);
  }

  private async ride(check: Mergeable, terms: CheckOptions): Promise<Answer> {
    if (performance.now() < this.unmergedUntil) return undefined;
    const rider: QueuedCheck = { ...terms, check, answer: deferred() };
    const batch = this.board(rider);
    try {
      return await unlessAborted(rider.answer.promise, terms.signal);
    } finally {
      if (terms.signal.aborted && batch.riders.every(({ signal }) => signal.aborted)) {
        batch.isBoarding = false;
        batch.abandoned.abort();
      }
    }
  }

  private board(rider: QueuedCheck): Batch {
    const { check, priority } = rider;
    const key = `${priority.lane} ${check.group}`;
    const open = this.boarding.get(key);
    if (open?.isBoarding && open.names + check.names.length <= this.maxNames) {
      open.riders.push(rider);
      open.names += check.names.length;
      return open;
    }
    const batch = { riders: [rider], names: check.names.length, isBoarding: true, abandoned: new AbortController() };
    this.boarding.set(key, batch);
    this.depart(batch, rider);
    return batch;
  }

  private depart(batch: Batch, first: QueuedCheck): void {
    this.travel(batch, first).catch((error: unknown) => batch.riders.forEach(({ answer }) => answer.reject(error)));
  }

  private async travel(batch: Batch, { check, priority }: QueuedCheck): Promise<void> {
    const beforeSending = () => {
      batch.isBoarding = false;
      for (const { deadline, answer } of batch.riders) if (hasPassed(deadline)) answer.reject(new DeadlinePassed());
      batch.riders = batch.riders.filter(({ deadline, signal }) => !hasPassed(deadline) && !signal.aborted);
      if (batch.riders.length === 0) throw new DeadlinePassed();
      return undefined;
    };
    const frame: Frame = {
      expects: 'response',
      render: (...args) => check.frame(batch.riders.flatMap((rider) => rider.check.names)).render(...args),
    };
    const response = await sendRead(this.pool, frame, {
      priority,
      signal: batch.abandoned.signal,
      beforeSending,
    }).catch((error: unknown) => {
      // One name may be what makes the registry hang up.
      if (error instanceof LostAnswer && batch.riders.length > 1) return undefined;
      throw error;
    });
    if (response && batch.riders.length === 1) batch.riders[0]?.answer.resolve({ response, isShared: false });
    else if (response && !isRefusal(response)) this.shareOut(response, batch.riders);
    else for (const [half, first] of halves(batch)) this.depart(half, first);
  }

  private shareOut(response: Response, riders: QueuedCheck[]): void {
    let isAnyShared = false;
    for (const { check, answer } of riders) {
      const share = check.share(response, check.names);
      answer.resolve(share && { response: share, isShared: true });
      isAnyShared ||= share !== undefined;
    }
    if (!isAnyShared) this.unmergedUntil = performance.now() + UNMERGED_MS;
  }
}

/** Halving finds one bad name among fifty in a dozen frames. */
function halves(batch: Batch): [Batch, QueuedCheck][] {
  const middle = Math.ceil(batch.riders.length / 2);
  return [batch.riders.slice(0, middle), batch.riders.slice(middle)].flatMap((riders): [Batch, QueuedCheck][] =>
    riders[0] ? [[{ ...batch, riders }, riders[0]]] : [],
  );
}
