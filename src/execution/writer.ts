import { randomBytes } from 'node:crypto';
import type { Write } from '../epp/operation';
import { failure, type Result, resultOf } from '../epp/reply';
import { type Entry, JournalError, UncertainCommit, UNSETTLED } from '../journal/journal';
import type { Ticket } from '../session/turns';
import { messageOf, present } from '../util/values';
import { unlessAborted } from '../util/waiting';
import { accountOf, type Context } from './context';
import { hasPassed, tooLate } from './deadline';
import type { Origin } from './origin';
import { unmetPrerequisite } from './prerequisites';
import { askFor, unsentBecause } from './reading';
import { recall } from './recall';
import type { Request } from './request';
import { type Conclusion, settle } from './settle';
import { type Fate, MOST_ATTEMPTS, transmit } from './transmit';
import type { Unsettled } from './unsettled';

export interface WriteJob {
  request: Request;
  write: Write;
  origin: Origin;
  ticket: Ticket;
  /** Stops only a new write: one that already happened is answered whatever the rules are now. */
  objection?: Result;
}

export interface Written {
  result: Result;
  entry?: string;
}

/** Takes a write from its request to its outcome. The caller holds the locks on its key, message and objects. */
export class Writer {
  constructor(
    private readonly context: Context,
    private readonly unsettled: Unsettled,
  ) {}

  async perform(job: WriteJob): Promise<Written> {
    const mayBeHeld = job.request.idempotencyKey !== undefined || job.origin.identity?.isRedelivery === true;
    const repeated = await this.repeat(job).catch((error: unknown) => ({
      result: this.journalFault(error, mayBeHeld),
    }));
    if (repeated) return repeated;
    if (job.objection) return { result: job.objection };
    // An entry that was stored after all is carried out by the next owner, so it must not be called unsent.
    return this.begin(job).catch((error: unknown) => ({
      result: this.journalFault(error, error instanceof UncertainCommit),
    }));
  }

  /** The answer to a request that the journal knows. */
  private async repeat({ request, origin }: WriteJob): Promise<Written | undefined> {
    await this.unsettled.adoptOrphans();
    const known = await recall(this.context, request, origin.identity);
    if (!known?.entry) return known;
    const { entry } = known;
    if (entry.result) return { result: { ...entry.result, replayed: true }, entry: entry.id };

    origin.onCommitted();
    const result = await this.unsettled.latestFor(entry);
    const isReplay = entry.doubt !== undefined && result.outcome !== 'unknown';
    return { result: isReplay ? { ...result, replayed: true } : result, entry: entry.id };
  }

  private async begin(job: WriteJob): Promise<Written> {
    const draft = draftOf(job, this.context);
    const prepared = await this.prepare(job).catch((error: unknown) => ({ result: unsentBecause(error) }));
    if ('result' in prepared) return this.recordUnwritten(draft, prepared.result);

    const { entry, fate } = await this.sendFirst({ ...draft, choices: prepared.choices }, job);
    if (entry.attempts.length === 0) return this.recordUnwritten(entry, tooLate());

    job.origin.onCommitted();
    const conclude = (signal: AbortSignal): Promise<Conclusion> =>
      fate.kind === 'lost'
        ? settle(this.context, entry, job.write, fate, signal)
        : Promise.resolve({ result: fate.kind === 'answered' ? fate.result : tooLate() });
    return { result: await this.unsettled.track(entry, conclude), entry: entry.id };
  }

  /** Everything before the frame: the guards, then the look-ups. */
  private async prepare({
    request,
    write,
    origin,
    ticket,
  }: WriteJob): Promise<{ choices: unknown } | { result: Result }> {
    const { deadline } = request;
    const { signal } = origin;
    const unmet = await unmetPrerequisite(this.context, this.unsettled, request.after, signal);
    if (unmet) return { result: unmet };
    for (const other of await this.context.journal.find({ subjects: write.subjects, standings: UNSETTLED })) {
      const { outcome } = await unlessAborted(this.unsettled.answerFor(other), signal);
      if (outcome === 'unknown') return { result: blockedBy(other) };
    }
    await unlessAborted(origin.canReply(), signal);
    if (hasPassed(deadline)) return { result: tooLate() };
    const ask = askFor(this.context.link, { ticket: { ...ticket, hasSequel: true }, signal, deadline });
    const chosen = await write.choose(ask);
    return 'answer' in chosen ? { result: resultOf(chosen.answer) } : chosen;
  }

  /** Tries until a frame may have reached the registry. Until then, nothing needs settling. */
  private async sendFirst(draft: Entry, { request, write, origin, ticket }: WriteJob) {
    const terms = { ticket, signal: origin.signal };
    let sent = await transmit(this.context, draft, write, { ...terms, transactionId: request.transactionId });
    while (sent.fate.kind === 'lost' && sent.fate.loss === 'unwritten') {
      const { entry } = sent;
      const giveUp = (reason: string): { entry: Entry; fate: Fate } => {
        const result = failure('registry-unavailable', `The command was not carried out: ${reason}`);
        return { entry, fate: { kind: 'answered', result } };
      };
      if (entry.attempts.length >= MOST_ATTEMPTS) return giveUp(sent.fate.reason);
      sent = await transmit(this.context, entry, write, terms).catch((error: unknown) => {
        if (error instanceof JournalError || error === origin.signal.reason) return giveUp(messageOf(error));
        throw error;
      });
    }
    return sent;
  }

  /** Recorded too, so that a redelivery cannot carry out what the caller was told did not happen. */
  private async recordUnwritten(entry: Entry, result: Result): Promise<Written> {
    await this.context.journal.add({ ...entry, result });
    return { result, entry: entry.id };
  }

  private journalFault(error: unknown, mayBeHeld: boolean): Result {
    if (!(error instanceof JournalError)) throw error;
    this.context.log.error(error.message);
    return mayBeHeld
      ? failure('outcome-unknown', `${error.message}. It may hold this write already, so nothing was sent now.`)
      : failure('journal-unavailable', error.message);
  }
}

function draftOf({ request, write, origin }: WriteJob, { settings }: Context): Entry {
  return present({
    id: randomBytes(8).toString('hex'),
    time: Date.now(),
    account: accountOf(settings),
    command: request.command,
    data: request.data,
    subjects: write.subjects,
    key: request.idempotencyKey,
    fingerprint: origin.identity?.fingerprint,
    correlationId: origin.correlationId,
    includeRaw: request.includeRaw || undefined,
    deadline: request.deadline,
    attempts: [],
  });
}

function blockedBy({ id, command, key, subjects }: Entry): Result {
  const name = `journal entry ${id}, ${command}${key === undefined ? '' : ` with key ${key}`}`;
  return failure('object-unsettled', `An earlier write to ${subjects.join(', ')} has no known outcome yet: ${name}`);
}
