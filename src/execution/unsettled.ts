import { EventEmitter } from 'node:events';
import type { Write } from '../epp/operation';
import { failure, type Result } from '../epp/reply';
import { DAY_MS } from '../epp/response/dates';
import { type Change, type Entry, JournalError, UNSETTLED } from '../journal/journal';
import { sharedAbort } from '../util/signals';
import { deferred, pause, within } from '../util/waiting';
import type { LoginContext } from './login-context';
import { ID_REWRITE_NOTE } from './verify-context';
import { orphanedAttempt, writeOf } from './orphan';
import { type Conclusion, lastId, Settlement } from './settlement';
import type { CrashCounter } from './crash-counter';
import type { Lost } from './transmit';

const JOURNAL_RETRY_MS = 500;
/** An `unknown` write is looked at again after as long as it is old, within these bounds, for a day. */
const MIN_LOOK_AGAIN_MS = 5000;
const MAX_LOOK_AGAIN_MS = 3_600_000;
const LOOK_AGAIN_FOR_MS = DAY_MS;

/** The work on one journal entry. */
class Task {
  /** The outcome, or `unknown` once that has taken too long. */
  readonly answer = deferred<Result>();
  readonly controller = sharedAbort();
  readonly signal = this.controller.signal;
  ended = Promise.resolve();
  private wakeUp = new AbortController();
  private looked = deferred();

  /** Waits for the next look at the registry, unless `lookNow` asks for it sooner. */
  readonly sleep = async (ms: number): Promise<void> => {
    this.looked.resolve();
    this.looked = deferred();
    this.wakeUp = new AbortController();
    await pause(ms, this.signal, this.wakeUp.signal);
  };

  /** Resolves once the task has looked at the registry, or has ended. */
  lookNow(): Promise<void> {
    this.wakeUp.abort();
    return Promise.race([this.looked.promise, this.ended]);
  }
}

/** Tracks each write from when its frame has left until its outcome is in the journal, even if its caller has gone. */
export class Unsettled extends EventEmitter<{ settledLate: [] }> {
  private readonly tasks = new Map<string, Task>();
  private adoption?: Promise<void>;
  private isStopped = false;
  private notedIds?: 'kept' | 'rewritten';

  constructor(
    private readonly context: LoginContext,
    private readonly crashes: CrashCounter,
  ) {
    super();
  }

  /** Takes up what earlier processes left. It succeeds once, before any new write, so none is mistaken for an orphan. */
  adoptOrphans(): Promise<void> {
    return (this.adoption ??= this.context.journal.find({ standings: UNSETTLED }).then(
      (entries) => {
        for (const entry of entries.reverse()) {
          if (!entry.doubt?.final) this.start(entry, (task) => this.settleOrphan(entry, task));
          else if (ageOf(entry) < LOOK_AGAIN_FOR_MS) this.start(entry, (task) => this.keepLooking(entry, task));
        }
      },
      (error: unknown) => {
        this.adoption = undefined;
        throw error;
      },
    ));
  }

  /** Takes over a write after its first attempt. Resolves with what its caller is to be told. */
  track(entry: Entry, write: Write, attempt: Lost | { kind: 'answered'; result: Result }): Promise<Result> {
    return this.start(entry, (task) => {
      const settlement = new Settlement(this.context, entry, write, task.signal, task.sleep);
      const concluding = attempt.kind === 'lost' ? settlement.settle(attempt) : settlement.conclude(attempt.result);
      return this.seeThrough(entry, concluding, task);
    }).answer.promise;
  }

  /** Waits until an entry has its outcome, or has been reported `unknown`. */
  async answerFor(entry: Entry): Promise<Result> {
    return (entry.doubt ? undefined : this.tasks.get(entry.id)?.answer.promise) ?? this.standing(entry);
  }

  /** Like `answerFor`, but an `unknown` entry is first looked at again, for a moment. */
  async latestFor(entry: Entry): Promise<Result> {
    if (entry.doubt) {
      const task = this.tasks.get(entry.id) ?? this.start(entry, (fresh) => this.keepLooking(entry, fresh));
      await within(this.context.settings.settleDelayMs + 1000, task.lookNow());
    }
    return this.answerFor(entry);
  }

  /** For an entry that an operator has closed. */
  drop(id: string): void {
    this.tasks.get(id)?.controller.abort();
  }

  /** Lets a resend in flight finish. The rest stays in the journal for the next process. */
  async stop(): Promise<void> {
    this.isStopped = true;
    for (const id of this.tasks.keys()) this.drop(id);
    await Promise.all([...this.tasks.values()].map(({ ended }) => ended));
  }

  private start({ id }: Entry, work: (task: Task) => Promise<void>): Task {
    const task = new Task();
    if (this.isStopped) task.controller.abort();
    task.ended = work(task)
      .catch((error: unknown) => {
        if (!task.signal.aborted) throw error;
      })
      .finally(() => this.tasks.delete(id));
    this.tasks.set(id, task);
    return task;
  }

  private async standing(entry: Entry): Promise<Result> {
    const [stored = entry] = await this.context.journal.find({ id: entry.id });
    return stored.result ?? unknown(stored, stored.doubt?.reason ?? 'its settling was called off');
  }

  private settleOrphan(entry: Entry, task: Task): Promise<void> {
    const concluding = this.withSettlement(entry, task, (settlement) =>
      settlement.settle(orphanedAttempt(this.context, entry)),
    );
    return this.seeThrough(entry, concluding, task);
  }

  private async withSettlement(entry: Entry, task: Task, use: (settlement: Settlement) => Promise<Conclusion>) {
    const write = await writeOf(this.context, entry, this.crashes, task.signal);
    if (typeof write === 'string') return { doubt: { reason: write } };
    return use(new Settlement(this.context, entry, write, task.signal, task.sleep));
  }

  /** Stores the conclusion, however long it takes to come, and tells the caller `unknown` if that is too long. */
  private async seeThrough(entry: Entry, concluding: Promise<Conclusion>, task: Task): Promise<void> {
    const { journal, settings, log } = this.context;
    let { doubt } = entry;
    const timer = setTimeout(() => {
      const reason = `it could not be settled within ${settings.unknownAfterMs} ms; eppq keeps trying`;
      doubt = { reason, final: false };
      // The mark goes first, so that no crash can lose the `command.finished` that this answer promises.
      const marked = journal.change(entry.id, { doubt }).catch(() => entry);
      void marked.then((stored) => task.answer.resolve(stored.result ?? unknown(stored, reason)));
    }, settings.unknownAfterMs);

    let stored: Entry;
    try {
      const conclusion = await concluding;
      if (conclusion.doubt) {
        clearTimeout(timer);
        log.error({ entry: entry.id }, `The outcome of ${entry.command} cannot be told: ${conclusion.doubt.reason}`);
      }
      const change = () =>
        conclusion.doubt ? { doubt: { ...conclusion.doubt, final: true } } : { ...conclusion, doubt };
      stored = await this.store(entry, change, task.signal);
    } finally {
      clearTimeout(timer);
    }
    task.answer.resolve(stored.result ?? unknown(stored, stored.doubt?.reason ?? ''));
    if (stored.result) return;
    await task.sleep(lookAgainMs(stored));
    await this.keepLooking(stored, task);
  }

  /** Looks at an `unknown` write now, and again with growing pauses until it is a day old. */
  private async keepLooking(entry: Entry, task: Task): Promise<void> {
    const { doubt } = entry;
    while (doubt && !task.signal.aborted) {
      const conclusion: Conclusion = await this.withSettlement(entry, task, (settlement) =>
        settlement.lookAgain(doubt),
      );
      if (conclusion.result) await this.store(entry, () => ({ ...conclusion, doubt }), task.signal);
      if (conclusion.result || ageOf(entry) >= LOOK_AGAIN_FOR_MS) return;
      await task.sleep(lookAgainMs(entry));
    }
  }

  private async store({ id, command }: Entry, changeNow: () => Change, signal: AbortSignal): Promise<Entry> {
    const { journal, log } = this.context;
    for (;;) {
      try {
        const change = changeNow();
        const [stored] = await Promise.all([journal.change(id, change), this.noteIdRewrite(change)]);
        if (change.result && stored.result?.outcome !== change.result.outcome)
          log.error({ entry: id }, `${command} was ${change.result.outcome}, but an operator had closed it otherwise`);
        if (stored.result && stored.doubt) this.emit('settledLate');
        return stored;
      } catch (error) {
        if (!(error instanceof JournalError)) throw error;
        log.error({ entry: id }, error.message);
        await pause(JOURNAL_RETRY_MS, signal);
        signal.throwIfAborted();
      }
    }
  }

  /** Kept apart from its entry, which is pruned: a later create that is lost must not be looked for under its own id. */
  private async noteIdRewrite({ effect }: Change): Promise<void> {
    const ids = effect?.idRewrite;
    const habit = ids?.given === ids?.assigned ? 'kept' : 'rewritten';
    if (!ids || this.notedIds === 'rewritten' || this.notedIds === habit) return;
    const { journal } = this.context;
    // An id that needed no rewriting does not show that others need none.
    if (habit === 'rewritten' || !(await journal.readNote(ID_REWRITE_NOTE)))
      await journal.writeNote(ID_REWRITE_NOTE, ids);
    this.notedIds = habit;
  }
}

function ageOf({ attempts, time }: Entry): number {
  return Date.now() - (attempts.at(-1)?.time ?? time);
}

function lookAgainMs(entry: Entry): number {
  return Math.min(Math.max(ageOf(entry), MIN_LOOK_AGAIN_MS), MAX_LOOK_AGAIN_MS);
}

function unknown(entry: Entry, reason: string): Result {
  const message = `The write was sent, and its effect is not known: ${reason}. It is journal entry ${entry.id}.`;
  return { ...failure('outcome-unknown', message), transactionId: lastId(entry) };
}
