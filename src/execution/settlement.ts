import { NoEvidence } from '../epp/common/look-up';
import type { Frame } from '../epp/frame';
import { type Effect, UNAPPLIED, undecidable, type Verdict, type Write } from '../epp/operation';
import { bareResult, failure, isSuccess, type Result } from '../epp/reply';
import { DAY_MS } from '../epp/response/dates';
import { CODES, statesFact } from '../epp/result-codes';
import { type Doubt, type Entry, JournalError } from '../journal/journal';
import { URGENT } from '../session/priority-scheduler';
import { anyOf } from '../util/signals';
import { messageOf } from '../util/values';
import { backoff, pause } from '../util/waiting';
import type { LoginContext } from './login-context';
import { hasPassed, deadlinePassed } from './deadline';
import { historyOf, verifyContextFor } from './verify-context';
import { readSenderFor } from './read-sender';
import { visibleAt } from './recent-writes';
import { type Lost, MAX_ATTEMPTS, transmit } from './transmit';

export type Conclusion =
  { result: Result; effect?: Effect; doubt?: undefined } | { result?: undefined; doubt: Omit<Doubt, 'final'> };

/** A lost attempt, and how long ago it was given up. */
export type LostAttempt = Lost & { ageMs?: number };

/** Waits, but only until the write's key is asked for again. */
export type Sleep = (ms: number) => Promise<void>;

const JOURNAL_RETRY_MS = 1000;
const MIN_LOOK_INTERVAL_MS = 1000;
/** After this long, reads that show no change outweigh a refused resend whose code may have other causes. */
const OUTWEIGH_REFUSAL_MS = 10 * 60_000;

const SECOND_CONTACT = {
  field: 'data.id',
  message: 'was replaced by the registry, so an earlier attempt whose answer was lost may have made a second contact',
};

/** Finds out what became of one write whose answer was lost. Its methods reject only when the signal aborts. */
export class Settlement {
  /** The attempt that a recovered outcome is reported under. */
  private lostId: string | null;

  constructor(
    private readonly context: LoginContext,
    private entry: Entry,
    private readonly write: Write,
    private readonly signal: AbortSignal,
    private readonly sleep: Sleep,
  ) {
    this.lostId = lastId(entry);
  }

  /** For a write that the registry answered. */
  async conclude(answer: Result): Promise<Conclusion> {
    const { write, entry } = this;
    if (!isSuccess(answer.outcome)) return { result: answer };
    const result = (await write.followUp?.(entry.choices, answer, (frame) => this.askBriefly(frame))) ?? answer;
    return { result, effect: write.effect?.(entry.choices, result) };
  }

  /** Asks the registry, and sends the write again if it was not applied. */
  async settle(first: LostAttempt): Promise<Conclusion> {
    let lost = first;
    // Whether the attempts before the last are known not to have been applied. Of an orphan's, that is not known.
    let areEarlierRuledOut = this.entry.attempts.length === 1;
    for (;;) {
      const { entry } = this;
      this.context.log.warn(
        { entry: entry.id, transactionId: this.lostId },
        `Settling ${entry.command}: ${lost.reason}`,
      );
      const times = this.timesOf(lost);
      const wasUnread = areEarlierRuledOut && lost.refusal?.resultCode === CODES.sessionLimit;
      const finding = await this.watch(times, { mayResendEarly: this.mayResend(), wasUnread });
      const { verdict } = finding;
      if (verdict.kind === 'applied') return this.recovered(verdict);
      const isSafe = verdict.kind === 'unapplied' || verdict.repeatable === true;
      if (!isSafe || finding.isThrottled || (!finding.isEarly && !this.mayResend())) return this.giveUp(verdict, lost);

      const fate = await this.resend();
      if (fate.kind === 'withheld') {
        const last = finding.isEarly ? (await this.watch(times)).verdict : verdict;
        return last.kind === 'applied' ? this.recovered(last) : this.giveUp(last, lost);
      }
      if (fate.kind === 'answered') return this.afterResend(fate.result, verdict, times);
      lost = fate;
      this.lostId = lastId(this.entry);
      areEarlierRuledOut = verdict.kind === 'unapplied' && !finding.isEarly;
    }
  }

  /** One more look at a write that was reported `unknown`. It is not sent again: its caller may have moved on. */
  async lookAgain({ reason, refusal }: Doubt): Promise<Conclusion> {
    const ageMs = Date.now() - (this.entry.attempts.at(-1)?.time ?? 0);
    const isEarly = ageMs < this.context.settings.readLagMs;
    const verdict = await this.look({ isEarly, isRepeatRefused: false }).catch(() => undefined);
    this.signal.throwIfAborted();
    if (verdict?.kind === 'applied') return this.recovered(verdict);
    // By now the object may have been deleted or transferred, so only one that shows as it did before counts.
    const isBelievable = verdict?.kind === 'unapplied' && ageMs < DAY_MS && (verdict.repeatRefusals ?? refusal);
    if (!isBelievable || isEarly) return { doubt: { reason, refusal } };
    const isOutweighed = refusal && !statesFact(refusal.resultCode) && ageMs > OUTWEIGH_REFUSAL_MS;
    if (isRepeatRefusal(verdict, refusal) && !isOutweighed) return { doubt: { reason, refusal } };
    return { result: refusal ?? this.unsent('a later look at the registry shows that nothing changed') };
  }

  /** A refusal may be the first attempt's doing: "object exists", because that one was applied after all. */
  private async afterResend(result: Result, before: Verdict, times: Times): Promise<Conclusion> {
    if (result.outcome !== 'refused') {
      const conclusion = await this.conclude(result);
      const ids = conclusion.result && conclusion.effect?.idRewrite;
      return conclusion.result && ids?.given !== ids?.assigned
        ? { ...conclusion, result: { ...conclusion.result, warnings: [SECOND_CONTACT] } }
        : conclusion;
    }
    const isRepeatRefused = isRepeatRefusal(before, result);
    const now = performance.now();
    // Whatever caused such a refusal happened before it, and needs its own time to show in reads.
    const currentAt = isRepeatRefused ? now + this.context.settings.readLagMs : times.currentAt;
    const { verdict } = await this.watch({ firstAt: now, quietAt: now, currentAt }, { isRepeatRefused });
    if (verdict.kind === 'applied') return this.recovered(verdict);
    if (verdict.kind === 'undecidable') return { doubt: { reason: verdict.reason, refusal: result } };
    if (!isRepeatRefusal(verdict, result)) return { result };
    const reason = `the registry shows no change, yet refused the resend with ${String(result.resultCode)}, as it would if the first attempt was applied`;
    return { doubt: { reason, refusal: result } };
  }

  private timesOf({ loss, ageMs = 0 }: LostAttempt): Times {
    const { settleDelayMs, commandTimeoutMs, readLagMs } = this.context.settings;
    const firstAt = performance.now() - ageMs + settleDelayMs;
    const quietAt = firstAt + (loss === 'running' ? commandTimeoutMs : 0);
    return { firstAt, quietAt, currentAt: quietAt + readLagMs };
  }

  /** Looks until the verdict can be believed: "applied" at once, and anything else only from a current read. */
  private async watch(
    { firstAt, quietAt, currentAt }: Times,
    { mayResendEarly = false, wasUnread = false, isRepeatRefused = false } = {},
  ): Promise<Finding> {
    const { context, entry, signal } = this;
    await pauseUntil(firstAt, signal);
    for (let failures = 0; ;) {
      const now = performance.now();
      const isEarly = now < currentAt;
      try {
        const verdict = await this.look({ isEarly, isRepeatRefused });
        if (verdict.kind === 'applied') return { verdict };
        // A 2502 turns a command away unread, so it is believed unless the registry shows otherwise.
        if (!isEarly)
          return { verdict: wasUnread && verdict.kind === 'undecidable' && verdict.showsNothing ? UNAPPLIED : verdict };
        if (mayResendEarly && now >= quietAt && verdict.kind === 'unapplied' && verdict.mustRefuseRepeat)
          return { verdict, isEarly };
      } catch (error) {
        signal.throwIfAborted();
        const isThrottled = wasUnread && error instanceof NoEvidence && error.code === CODES.sessionLimit;
        if (isThrottled && !isEarly) return { verdict: UNAPPLIED, isThrottled };
        context.log.warn({ entry: entry.id }, `Cannot tell yet what became of ${entry.command}: ${messageOf(error)}`);
        if (!isThrottled) {
          await this.sleep(backoff(++failures, 500, 60_000));
          continue;
        }
      }
      const nextAt = now + Math.max(now - firstAt, MIN_LOOK_INTERVAL_MS);
      await pauseUntil(Math.min(nextAt, now < quietAt ? quietAt : currentAt), signal);
    }
  }

  private async look(facts: { isEarly: boolean; isRepeatRefused: boolean }): Promise<Verdict> {
    const { context, entry, write, signal } = this;
    signal.throwIfAborted();
    const history = await historyOf(context, entry);
    const mayPredateHistory = facts.isEarly && Date.now() < visibleAt(history, context.settings.readLagMs);
    const verdict = await write.verify(entry.choices, verifyContextFor(context, entry, history, facts, signal));
    // The object may have looked as asked before our previous write: absent before its create, say.
    const isMisleading = verdict.kind === 'applied' && !verdict.isCertain && mayPredateHistory;
    return isMisleading ? undecidable('the read may be older than our previous write') : verdict;
  }

  private mayResend(): boolean {
    const { attempts, deadline } = this.entry;
    return this.context.settings.resend && attempts.length < MAX_ATTEMPTS && !hasPassed(deadline);
  }

  private async resend() {
    const { context, write, signal } = this;
    for (;;) {
      try {
        const { entry, fate } = await transmit(context, this.entry, write, { priority: URGENT, signal });
        this.entry = entry;
        return fate;
      } catch (error) {
        if (!(error instanceof JournalError)) throw error;
        context.log.error({ entry: this.entry.id }, error.message);
        await pause(JOURNAL_RETRY_MS, signal);
      }
    }
  }

  /** The write's outcome is known, and must not wait out an outage for a detail. */
  private askBriefly(frame: Frame) {
    const { pool, settings } = this.context;
    const signal = anyOf(this.signal, AbortSignal.timeout(settings.commandTimeoutMs));
    return readSenderFor(pool, { priority: URGENT, signal })(frame);
  }

  private recovered({ pending, data }: Verdict & { kind: 'applied' }): Conclusion {
    const outcome = pending ? 'pending' : 'done';
    const result: Result = { ...bareResult(outcome, data), transactionId: this.lostId, recovered: true };
    return { result, effect: this.write.effect?.(this.entry.choices, result) };
  }

  private giveUp(verdict: Verdict, { refusal, reason }: Lost): Conclusion {
    if (verdict.kind === 'undecidable') return { doubt: { reason: verdict.reason, refusal } };
    return { result: refusal ?? this.unsent(`the registry shows that nothing changed`, reason) };
  }

  private unsent(evidence: string, cause?: string): Result {
    const message = `The answer was lost${cause ? ` (${cause})` : ''}, and ${evidence}`;
    const result = hasPassed(this.entry.deadline) ? deadlinePassed() : failure('registry-unavailable', message);
    return { ...result, transactionId: lastId(this.entry) };
  }
}

/** By `performance.now()`: the first look; when the command can no longer be running; when reads must show it. */
interface Times {
  firstAt: number;
  quietAt: number;
  currentAt: number;
}

interface Finding {
  verdict: Verdict;
  /** The verdict is from a read that may be behind, and is good only for a resend that the registry would refuse. */
  isEarly?: boolean;
  /** The registry turns the look-ups away as it did the write. */
  isThrottled?: boolean;
}

function isRepeatRefusal(verdict: Verdict, refusal: Result | undefined): boolean {
  return verdict.kind === 'unapplied' && verdict.repeatRefusals?.some((code) => code === refusal?.resultCode) === true;
}

/** A timer can fire a moment early, and the next look must not count as early for that. */
async function pauseUntil(time: number, signal: AbortSignal): Promise<void> {
  while (performance.now() < time && !signal.aborted) await pause(time - performance.now(), signal);
}

export function lastId({ attempts }: Entry): string | null {
  return attempts.at(-1)?.transactionId ?? null;
}
