import type { Request, RequestOptions } from '../client/request';
import { failure, isSuccess, type Reply, type Result, toReply } from '../epp/reply';
import { sharedAbort } from '../util/signals';
import { toList } from '../util/values';
import { deferred } from '../util/waiting';
import type { Ledger, Prerequisite, Recorded } from './ledger';
import type { Step } from './plan';
import { continuesPending, hasCompleted } from './prerequisites';
import { keyFor } from './state';
import { isStoppedBy, type Stop, stopAfter } from './stops';

/** After Ctrl-C, how long the rows that have left get for their replies. */
const WIND_UP_MS = 10_000;
/** A write with a deadline in the past is answered from the journal, and never sent. */
const PAST_DEADLINE = '2000-01-01T00:00:00Z';

export interface Answered {
  step: Step;
  reply: Reply;
  /** From the saved state or the journal: nothing was carried out now. */
  isEarlier: boolean;
}

export interface PassOptions {
  send: (registry: string, request: Request, options: RequestOptions) => Promise<Reply>;
  /** None for a file without writes. */
  ledger?: Ledger;
  /** How long the journal is sure to have a key. */
  keptMs: number;
  window: number;
  timeoutMs: number;
  signal: AbortSignal;
}

/** One pass over a plan, in which every step gets a reply whether or not it can be sent. */
export class Pass {
  readonly stops: Stop[] = [];
  private readonly waiting = sharedAbort();
  /** The rows in the window, by line. */
  private readonly underWay = new Map<number, Promise<Answered>>();
  /** By object or key: resolves once the latest row that names it has been sent or skipped. */
  private readonly lastInLine = new Map<string, Promise<void>>();
  /** By the line of a pending prerequisite. */
  private readonly completions = new Map<number, Promise<boolean>>();

  constructor(private readonly terms: PassOptions) {}

  /** In the order of the steps, with up to `window` of them on their way. */
  async *over(steps: Iterable<Step>): AsyncGenerator<Answered> {
    const { signal, window } = this.terms;
    const { underWay } = this;
    const windUp = () => setTimeout(() => this.waiting.abort(), WIND_UP_MS).unref();
    signal.addEventListener('abort', windUp);
    for (const step of steps) {
      underWay.set(step.line, this.answerInOrder(step));
      const [oldest] = underWay.size >= window ? underWay : [];
      if (!oldest) continue;
      yield await oldest[1];
      underWay.delete(oldest[0]);
    }
    for (const answered of underWay.values()) yield await answered;
    signal.removeEventListener('abort', windUp);
  }

  /** While a row waits for a prerequisite, later rows that share an object or a key with it must not overtake it. */
  private async answerInOrder(step: Step): Promise<Answered> {
    const { lastInLine } = this;
    const names = namesIn(step);
    const ahead = names.flatMap((name) => lastInLine.get(name) ?? []);
    const left = deferred();
    for (const name of names) lastInLine.set(name, left.promise);
    try {
      await Promise.all(ahead);
      return await this.answer(step, left.resolve);
    } finally {
      left.resolve();
      for (const name of names) if (lastInLine.get(name) === left.promise) lastInLine.delete(name);
    }
  }

  private async answer(step: Step, onSent: () => void): Promise<Answered> {
    const record = step.content === null ? undefined : this.terms.ledger;
    const request = record ? { ...step.request, idempotencyKey: keyFor(record.run, step) } : step.request;
    const own = (result: Result) => toReply(result, { ...request, registry: step.registry });
    const earlier = record?.recall(step);
    if (earlier?.reply && isSuccess(earlier.reply.outcome)) return { step, reply: earlier.reply, isEarlier: true };

    const unmet = record && (await this.unmetPrerequisite(step, record));
    const obstacle = this.obstacleTo(step, earlier);
    if (isInDoubt(earlier)) {
      if (obstacle !== undefined) return { step, reply: own(stillUnknown(obstacle)), isEarlier: false };
    } else if (obstacle !== undefined && earlier?.reply?.error && earlier.outcome !== 'unsent') {
      const { error } = earlier.reply;
      const message = `${error.message} (not tried again: ${obstacle})`;
      return { step, reply: { ...earlier.reply, error: { ...error, message } }, isEarlier: true };
    } else if (obstacle !== undefined || unmet !== undefined) {
      const type = obstacle === undefined ? 'prerequisite-failed' : 'registry-unavailable';
      const reply = own(failure(type, `Not sent: ${obstacle ?? unmet ?? ''}`));
      // Later rows may change its object, and a resume must then know that this one came first.
      if (obstacle === undefined || this.stopFor(step)?.command) record?.record(step, Date.now(), reply);
      return { step, reply, isEarlier: false };
    }

    const time = isInDoubt(earlier) ? earlier.time : Date.now();
    record?.record(step, time);
    const sending = this.send(step, unmet === undefined ? request : { ...request, deadline: PAST_DEADLINE });
    onSent();
    const answer = await sending;
    const stop = this.stopFor(step) ? undefined : stopAfter(step, answer);
    if (stop) this.stops.push(stop);
    // That this copy was not sent says nothing of the one before it.
    const isOpen = isInDoubt(earlier) && ['unsent', 'invalid'].includes(answer.outcome);
    const reply = isOpen ? own(stillUnknown(unmet ?? answer.error?.message ?? '')) : answer;
    record?.record(step, time, reply);
    return { step, reply, isEarlier: reply.replayed === true };
  }

  private send({ registry }: Step, request: Request): Promise<Reply> {
    const { send, timeoutMs } = this.terms;
    return send(registry, request, { lane: 'bulk', timeoutMs, signal: this.waiting.signal });
  }

  /** Waits for the rows that a write depends on, and describes the first that is not done. */
  private async unmetPrerequisite(step: Step, ledger: Ledger): Promise<string | undefined> {
    for (const prerequisite of ledger.prerequisitesOf(step)) {
      const { line, command, object } = prerequisite;
      await this.underWay.get(line);
      const { outcome = 'unsent', reply } = ledger.recall(prerequisite) ?? {};
      if (outcome === 'done') continue;
      // A name server that exists already serves as well. A contact with that id may be somebody else.
      const isOnlyNamed = !step.objects.split(' ').includes(object);
      if (command === 'createHost' && reply?.error?.type === 'object-exists' && isOnlyNamed) continue;
      if (outcome === 'pending' && reply && (await this.mayFollowPending(step, prerequisite, reply))) continue;
      const standing = outcome === 'sent' ? 'unknown' : outcome;
      return `it depends on line ${line} (${command} of ${object.replace(/^\w+:/, '')}), which is ${standing}`;
    }
    return undefined;
  }

  private async mayFollowPending(step: Step, { line, command }: Prerequisite, reply: Reply): Promise<boolean> {
    if (continuesPending(step.command, command)) return true;
    if (this.terms.signal.aborted || this.stopFor(step)) return false;
    const completion = this.completions.get(line) ?? hasCompleted(reply, (request) => this.send(step, request));
    this.completions.set(line, completion);
    return completion;
  }

  private obstacleTo(step: Step, earlier: Recorded | undefined): string | undefined {
    const { signal, keptMs, ledger } = this.terms;
    if (isInDoubt(earlier) && Date.now() > earlier.time + keptMs) return 'the journal may no longer have its key';
    // A delete that was refused must not succeed now, after the create that follows it.
    const overtaker = earlier && !isInDoubt(earlier) ? ledger?.overtakerOf(step) : undefined;
    if (overtaker !== undefined) return `line ${overtaker} has changed the object since; move this row below that one`;
    if (signal.aborted) return 'the batch was interrupted';
    const stop = this.stopFor(step);
    return stop && `the batch stopped at line ${stop.line}, because ${stop.cause}`;
  }

  private stopFor(step: Step): Stop | undefined {
    return this.stops.find((stop) => isStoppedBy(step, stop));
  }
}

/** The objects and keys that a row names, within its login. */
function namesIn({ registry, objects, requires, request: { idempotencyKey, after } }: Step): string[] {
  const keys = [...toList(idempotencyKey), ...toList(after)].map((key) => `key:${String(key)}`);
  return [...objects.split(' ').filter(Boolean), ...requires, ...keys].map((name) => `${registry} ${name}`);
}

function isInDoubt(earlier: Recorded | undefined): earlier is Recorded & { outcome: 'sent' | 'unknown' } {
  return earlier?.outcome === 'sent' || earlier?.outcome === 'unknown';
}

function stillUnknown(reason: string): Result {
  return failure(
    'outcome-unknown',
    `An earlier pass may have sent this write, and this one could not find out: ${reason}`,
  );
}
