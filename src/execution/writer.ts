import { randomBytes } from 'node:crypto';
import { noEvidence } from '../epp/common/look-up';
import { masker } from '../registries/masking';
import type { SendRead, Write } from '../epp/operation';
import { failure, type Result, resultOf } from '../epp/reply';
import { endsSession } from '../epp/result-codes';
import { type Entry, HOLDING_A_KEY, JournalError, statusOf, UncertainCommit } from '../journal/journal';
import type { Priority } from '../session/priority-scheduler';
import { messageOf, present } from '../util/values';
import { unlessAborted } from '../util/waiting';
import { accountOf, type LoginContext } from './login-context';
import { hasPassed, deadlinePassed } from './deadline';
import type { RequestContext } from './request-context';
import { unmetPrerequisite } from './prerequisites';
import { readSenderFor, unsentBecause } from './read-sender';
import { digestsOf, findDuplicate } from './find-duplicate';
import { recentWrites } from './recent-writes';
import type { AuthorisedRequest } from './authorise';
import { type UnfinishedRequest, unsentOrUnknown } from './unsent-or-unknown';
import { type AttemptResult, MAX_ATTEMPTS, transmit } from './transmit';
import type { Unsettled } from './unsettled';

export interface WriteJob {
  request: AuthorisedRequest;
  write: Write;
  requestContext: RequestContext;
  priority: Priority;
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
    private readonly context: LoginContext,
    private readonly unsettled: Unsettled,
  ) {}

  async perform(job: WriteJob): Promise<Written> {
    const repeated = await this.repeat(job).catch((error: unknown) => this.afterJournalError(error, job, 'unread'));
    if (repeated) return repeated;
    if (job.objection) return { result: job.objection };
    return this.begin(job).catch((error: unknown) => this.afterJournalError(error, job, 'no-entry'));
  }

  /** The answer to a request that the journal knows. */
  private async repeat({ request, requestContext }: WriteJob): Promise<Written | undefined> {
    await this.unsettled.adoptOrphans();
    const known = await findDuplicate(this.context, request, requestContext.identity);
    if (!known?.entry) return known;
    const { entry } = known;
    if (entry.result) return { result: { ...entry.result, replayed: true }, entry: entry.id };

    requestContext.onCommitted();
    const result = await this.unsettled.latestFor(entry);
    const isReplay = entry.doubt !== undefined && result.outcome !== 'unknown';
    return { result: isReplay ? { ...result, replayed: true } : result, entry: entry.id };
  }

  private async begin(job: WriteJob): Promise<Written> {
    const draft = draftOf(job, this.context);
    const prepared = await this.preflight(job).catch((error: unknown) => ({ result: unsentBecause(error) }));
    if ('result' in prepared) return this.recordUnwritten(draft, prepared.result);

    const { entry, fate } = await this.sendFirst({ ...draft, choices: prepared.choices }, job);
    if (entry.attempts.length === 0) return this.recordUnwritten(entry, deadlinePassed());

    job.requestContext.onCommitted();
    const attempt = fate.kind === 'withheld' ? ({ kind: 'answered', result: deadlinePassed() } as const) : fate;
    return { result: await this.unsettled.track(entry, job.write, attempt), entry: entry.id };
  }

  /** Everything before the frame: the guards, then the look-ups. */
  private async preflight({
    request,
    write,
    requestContext,
    priority,
  }: WriteJob): Promise<{ choices: unknown } | { result: Result }> {
    const { deadline } = request;
    const { signal } = requestContext;
    const unmet = await unmetPrerequisite(this.context, this.unsettled, request.after, signal);
    if (unmet) return { result: unmet };
    const earlier = await this.earlierWrites(write, signal);
    const blocking = earlier.find(({ result }) => !result);
    if (blocking) return { result: blockedBy(blocking) };
    await unlessAborted(requestContext.canReply(), signal);
    if (hasPassed(deadline)) return { result: deadlinePassed() };
    const ask = readSenderFor(this.context.pool, { priority: { ...priority, hasSequel: true }, signal, deadline });
    const recent = recentWrites(earlier, this.context.settings, signal);
    const chosen = await write.prepare(unlessTurnedAway(ask), recent);
    // A look-up's answer shows the object's auth code, which neither the caller nor the journal needs.
    return 'answer' in chosen
      ? { result: resultOf({ ...chosen.answer, raw: masker.maskXml(chosen.answer.raw) }) }
      : chosen;
  }

  /** The writes to the same objects that are `unknown`, or that reads may not show yet. Waits for those in flight. */
  private async earlierWrites({ subjects }: Write, signal: AbortSignal): Promise<Entry[]> {
    const { journal, settings } = this.context;
    const find = () =>
      journal.find({ subjects, standings: HOLDING_A_KEY, unsettledAt: Date.now() - settings.readLagMs });
    const entries = await find();
    const open = entries.filter((entry) => statusOf(entry) === 'open');
    for (const entry of open) await unlessAborted(this.unsettled.answerFor(entry), signal);
    return open.length > 0 ? find() : entries;
  }

  /** Tries until a frame may have reached the registry. Until then, nothing needs settling. */
  private async sendFirst(draft: Entry, { request, write, requestContext, priority }: WriteJob) {
    const terms = { priority, signal: requestContext.signal };
    let sent = await transmit(this.context, draft, write, { ...terms, transactionId: request.transactionId });
    while (sent.fate.kind === 'lost' && sent.fate.loss === 'unwritten') {
      const { entry } = sent;
      const giveUp = (reason: string): { entry: Entry; fate: AttemptResult } => {
        const result = unsentOrUnknown(
          { isWrite: true, journal: 'no-entry' },
          { type: 'registry-unavailable', reason },
        );
        return { entry, fate: { kind: 'answered', result } };
      };
      if (entry.attempts.length >= MAX_ATTEMPTS) return giveUp(sent.fate.reason);
      sent = await transmit(this.context, entry, write, terms).catch((error: unknown) => {
        if (error instanceof JournalError || error === requestContext.signal.reason) return giveUp(messageOf(error));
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

  private afterJournalError(error: unknown, job: WriteJob, journal: UnfinishedRequest['journal']): Written {
    if (!(error instanceof JournalError)) throw error;
    this.context.log.error(error.message);
    const facts = {
      isWrite: true,
      // If the entry was stored after all, the login's next owner carries it out.
      mayHaveLeft: error instanceof UncertainCommit && journal === 'no-entry',
      hasKey: job.request.idempotencyKey !== undefined,
      isRedelivery: job.requestContext.identity?.isRedelivery,
      journal,
    };
    return { result: unsentOrUnknown(facts, { type: 'journal-unavailable', reason: error.message }) };
  }
}

/** A registry that turns a write's look-up away would turn the write away too, or leave it impossible to settle. */
function unlessTurnedAway(ask: SendRead): SendRead {
  return async (frame) => {
    const response = await ask(frame);
    if (endsSession(response.code)) throw noEvidence(response);
    return response;
  };
}

function draftOf({ request, write, requestContext }: WriteJob, { settings }: LoginContext): Entry {
  const id = randomBytes(8).toString('hex');
  return present({
    id,
    time: Date.now(),
    account: accountOf(settings),
    command: request.command,
    data: request.data,
    digests: digestsOf(id, request),
    subjects: write.subjects,
    key: request.idempotencyKey,
    fingerprint: requestContext.identity?.fingerprint,
    correlationId: requestContext.correlationId,
    includeRaw: request.includeRaw || undefined,
    deadline: request.deadline,
    attempts: [],
  });
}

function blockedBy({ id, command, key, subjects }: Entry): Result {
  const name = `journal entry ${id}, ${command}${key === undefined ? '' : ` with key ${key}`}`;
  return failure('object-unsettled', `An earlier write to ${subjects.join(', ')} has no known outcome yet: ${name}`);
}
