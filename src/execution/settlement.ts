import { NoEvidence } from '../epp/common/look-up';
import type { Frame } from '../epp/frame';
import { type Effect, UNAPPLIED, undecidable, type Verdict, type Write } from '../epp/operation';
import { bareResult, failure, isSuccess, type Result } from '../epp/reply';
import { DAY_MS } from '../epp/response/dates';
import { CODES, reportsObjectState } from '../epp/result-codes';
import { type Doubt, type Entry, JournalError } from '../journal/journal';
import { URGENT } from '../session/priority-scheduler';
import { anySignal } from '../util/signals';
import { messageOf } from '../util/values';
import { backoff, pause } from '../util/waiting';
import type { LoginContext } from './login-context';
import { readSenderFor } from './read-sender';
import { visibleAt } from './recent-writes';
import { deadlinePassed, hasPassed } from './request';
import { type LostResult, MAX_ATTEMPTS, transmit } from './transmit';
import { historyOf, verifyContextFor } from './verify-context';

/** The end of settling: the write's result, or the reason why its outcome is unknown (`doubt`). */
export type Conclusion =
  { result: Result; effect?: Effect; doubt?: undefined } | { result?: undefined; doubt: Omit<Doubt, 'final'> };

/** An attempt whose answer was lost, and how long ago eppq stopped waiting for it. */
export type LostAttempt = LostResult & { ageMs?: number };

/** Waits for the given time, or until a request repeats the write's key. */
export type Sleep = (ms: number) => Promise<void>;

const JOURNAL_RETRY_MS = 1000;
const MIN_VERIFY_INTERVAL_MS = 1000;
/**
 * After this long, reads that show no change are trusted over a refused resend whose result code may have other causes.
 */
const TRUST_READS_AFTER_MS = 10 * 60_000;

const DUPLICATE_CONTACT_WARNING = {
  field: 'data.id',
  message: 'was replaced by the registry, so an earlier attempt whose answer was lost may have made a second contact',
};

/**
 * Finds out the outcome of one write whose answer was lost, and resends the write where that is safe. Its methods
 * reject only when the signal aborts.
 */
export class Settlement {
  /** The clTRID of the lost attempt, which a recovered outcome is reported under. */
  private lostTransactionId: string | null;

  constructor(
    private readonly context: LoginContext,
    private entry: Entry,
    private readonly write: Write,
    private readonly signal: AbortSignal,
    private readonly sleep: Sleep,
  ) {
    this.lostTransactionId = lastTransactionId(entry);
  }

  /** Completes the result of a write that the registry answered, with any follow-up look-up and the write's effect. */
  async conclude(answer: Result): Promise<Conclusion> {
    const { write, entry } = this;
    if (!isSuccess(answer.outcome)) return { result: answer };
    const result = (await write.followUp?.(entry.choices, answer, (frame) => this.sendFollowUp(frame))) ?? answer;
    return { result, effect: write.effect?.(entry.choices, result) };
  }

  /** Verifies the write with the registry, and sends it again if it was not applied. */
  async settle(first: LostAttempt): Promise<Conclusion> {
    let lost = first;
    // Whether the attempts before the last are known not to have been applied. That is not known for an entry with
    // several attempts that an earlier process left.
    let areEarlierRuledOut = this.entry.attempts.length === 1;
    for (;;) {
      const { entry } = this;
      this.context.log.warn(
        { entry: entry.id, transactionId: this.lostTransactionId },
        `Settling ${entry.command}: ${lost.reason}`,
      );
      const schedule = this.scheduleFor(lost);
      const wasNotProcessed = areEarlierRuledOut && lost.refusal?.resultCode === CODES.sessionLimit;
      const verification = await this.verifyUntilTrusted(schedule, {
        mayResendEarly: this.mayResend(),
        wasNotProcessed,
      });
      const { verdict } = verification;
      if (verdict.kind === 'applied') return this.recovered(verdict);
      const isSafeToResend = verdict.kind === 'unapplied' || verdict.repeatable === true;
      if (!isSafeToResend || verification.isThrottled || (!verification.isEarly && !this.mayResend()))
        return this.giveUp(verdict, lost);

      const attemptResult = await this.resend();
      if (attemptResult.kind === 'withheld') {
        const last = verification.isEarly ? (await this.verifyUntilTrusted(schedule)).verdict : verdict;
        return last.kind === 'applied' ? this.recovered(last) : this.giveUp(last, lost);
      }
      if (attemptResult.kind === 'answered') return this.afterResend(attemptResult.result, verdict, schedule);
      lost = attemptResult;
      this.lostTransactionId = lastTransactionId(this.entry);
      areEarlierRuledOut = verdict.kind === 'unapplied' && !verification.isEarly;
    }
  }

  /**
   * Verifies a write that was reported `unknown` once more. The write is never resent, since its caller may have moved
   * on.
   */
  async verifyAgain({ reason, refusal }: Doubt): Promise<Conclusion> {
    const ageMs = Date.now() - (this.entry.attempts.at(-1)?.time ?? 0);
    const isEarly = ageMs < this.context.settings.readLagMs;
    const verdict = await this.verifyOnce({ isEarly, isRepeatRefused: false }).catch(() => undefined);
    this.signal.throwIfAborted();
    if (verdict?.kind === 'applied') return this.recovered(verdict);
    // The object may have been deleted or transferred since, so "unapplied" counts only if the object still looks as it
    // did before the write.
    const isTrusted = verdict?.kind === 'unapplied' && ageMs < DAY_MS && (verdict.repeatRefusals ?? refusal);
    if (!isTrusted || isEarly) return { doubt: { reason, refusal } };
    const areReadsTrusted = refusal && !reportsObjectState(refusal.resultCode) && ageMs > TRUST_READS_AFTER_MS;
    if (isRepeatRefusal(verdict, refusal) && !areReadsTrusted) return { doubt: { reason, refusal } };
    return { result: refusal ?? this.unsent('a later look at the registry shows that nothing changed') };
  }

  /**
   * Concludes from the answer to a resend. A refusal is verified again, because it may mean that the first attempt was
   * applied after all, as with "object exists".
   */
  private async afterResend(result: Result, before: Verdict, schedule: Schedule): Promise<Conclusion> {
    if (result.outcome !== 'refused') {
      const conclusion = await this.conclude(result);
      const ids = conclusion.result && conclusion.effect?.idRewrite;
      return conclusion.result && ids?.given !== ids?.assigned
        ? { ...conclusion, result: { ...conclusion.result, warnings: [DUPLICATE_CONTACT_WARNING] } }
        : conclusion;
    }
    const isRepeatRefused = isRepeatRefusal(before, result);
    const now = performance.now();
    // The change that caused such a refusal happened before now, and may take another `readLagMs` to show in reads.
    const visibleFrom = isRepeatRefused ? now + this.context.settings.readLagMs : schedule.visibleFrom;
    const { verdict } = await this.verifyUntilTrusted(
      { firstAt: now, finishedAt: now, visibleFrom },
      { isRepeatRefused },
    );
    if (verdict.kind === 'applied') return this.recovered(verdict);
    if (verdict.kind === 'undecidable') return { doubt: { reason: verdict.reason, refusal: result } };
    if (!isRepeatRefusal(verdict, result)) return { result };
    const reason =
      `the registry shows no change, yet refused the resend with ${String(result.resultCode)}, ` +
      'as it would if the first attempt was applied';
    return { doubt: { reason, refusal: result } };
  }

  private scheduleFor({ loss, ageMs = 0 }: LostAttempt): Schedule {
    const { settleDelayMs, commandTimeoutMs, readLagMs } = this.context.settings;
    const firstAt = performance.now() - ageMs + settleDelayMs;
    const finishedAt = firstAt + (loss === 'running' ? commandTimeoutMs : 0);
    return { firstAt, finishedAt, visibleFrom: finishedAt + readLagMs };
  }

  /**
   * Verifies repeatedly until a verdict can be trusted. "Applied" is trusted at once, and any other verdict only from a
   * read that can no longer be lagging.
   */
  private async verifyUntilTrusted(
    { firstAt, finishedAt, visibleFrom }: Schedule,
    { mayResendEarly = false, wasNotProcessed = false, isRepeatRefused = false } = {},
  ): Promise<Verification> {
    const { context, entry, signal } = this;
    await pauseUntil(firstAt, signal);
    for (let failures = 0; ;) {
      const now = performance.now();
      const isEarly = now < visibleFrom;
      try {
        const verdict = await this.verifyOnce({ isEarly, isRepeatRefused });
        if (verdict.kind === 'applied') return { verdict };
        // A 2502 means that the registry did not process the command, so the write counts as unapplied unless a read
        // shows otherwise.
        if (!isEarly)
          return {
            verdict: wasNotProcessed && verdict.kind === 'undecidable' && verdict.showsNothing ? UNAPPLIED : verdict,
          };
        if (mayResendEarly && now >= finishedAt && verdict.kind === 'unapplied' && verdict.mustRefuseRepeat)
          return { verdict, isEarly };
      } catch (error) {
        signal.throwIfAborted();
        const isThrottled = wasNotProcessed && error instanceof NoEvidence && error.code === CODES.sessionLimit;
        if (isThrottled && !isEarly) return { verdict: UNAPPLIED, isThrottled };
        context.log.warn({ entry: entry.id }, `Cannot tell yet what became of ${entry.command}: ${messageOf(error)}`);
        if (!isThrottled) {
          await this.sleep(backoff(++failures, 500, 60_000));
          continue;
        }
      }
      const nextAt = now + Math.max(now - firstAt, MIN_VERIFY_INTERVAL_MS);
      await pauseUntil(Math.min(nextAt, now < finishedAt ? finishedAt : visibleFrom), signal);
    }
  }

  private async verifyOnce(facts: { isEarly: boolean; isRepeatRefused: boolean }): Promise<Verdict> {
    const { context, entry, write, signal } = this;
    signal.throwIfAborted();
    const history = await historyOf(context, entry);
    const mayPredateHistory = facts.isEarly && Date.now() < visibleAt(history, context.settings.readLagMs);
    const verdict = await write.verify(entry.choices, verifyContextFor(context, entry, history, facts, signal));
    // A lagging read may show the state before our previous write, which can look like this write's result: a domain is
    // absent both before its create and after its delete.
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
        const { entry, attemptResult } = await transmit(context, this.entry, write, { priority: URGENT, signal });
        this.entry = entry;
        return attemptResult;
      } catch (error) {
        if (!(error instanceof JournalError)) throw error;
        context.log.error({ entry: this.entry.id }, error.message);
        await pause(JOURNAL_RETRY_MS, signal);
      }
    }
  }

  /**
   * Sends a follow-up look-up with a time-out, so that a known outcome does not wait through an outage for a detail.
   */
  private sendFollowUp(frame: Frame) {
    const { pool, settings } = this.context;
    const signal = anySignal(this.signal, AbortSignal.timeout(settings.commandTimeoutMs));
    return readSenderFor(pool, { priority: URGENT, signal })(frame);
  }

  private recovered({ pending, data }: Verdict & { kind: 'applied' }): Conclusion {
    const outcome = pending ? 'pending' : 'done';
    const result: Result = { ...bareResult(outcome, data), transactionId: this.lostTransactionId, recovered: true };
    return { result, effect: this.write.effect?.(this.entry.choices, result) };
  }

  /** Concludes without a further resend: `unknown` if the verdict is undecidable, and otherwise refused or `unsent`. */
  private giveUp(verdict: Verdict, { refusal, reason }: LostResult): Conclusion {
    if (verdict.kind === 'undecidable') return { doubt: { reason: verdict.reason, refusal } };
    return { result: refusal ?? this.unsent(`the registry shows that nothing changed`, reason) };
  }

  private unsent(evidence: string, cause?: string): Result {
    const message = `The answer was lost${cause ? ` (${cause})` : ''}, and ${evidence}`;
    const result = hasPassed(this.entry.deadline) ? deadlinePassed() : failure('registry-unavailable', message);
    return { ...result, transactionId: lastTransactionId(this.entry) };
  }
}

/** The times that govern verification, by `performance.now()`. */
interface Schedule {
  /** When to verify for the first time. */
  firstAt: number;
  /** When the registry can no longer be working on the command. */
  finishedAt: number;
  /** When reads are sure to show the write, if it was applied. */
  visibleFrom: number;
}

interface Verification {
  verdict: Verdict;
  /**
   * The verdict comes from a read that may be lagging. It justifies only a resend that the registry would refuse as a
   * duplicate.
   */
  isEarly?: boolean;
  /** The registry refuses the look-ups with 2502, as it refused the write. */
  isThrottled?: boolean;
}

/** Whether the refusal is one that a resend would get if the first attempt had been applied. */
function isRepeatRefusal(verdict: Verdict, refusal: Result | undefined): boolean {
  return verdict.kind === 'unapplied' && verdict.repeatRefusals?.some((code) => code === refusal?.resultCode) === true;
}

/**
 * Waits until `time` has really come. A timer can fire a moment early, which would make the next read count as early.
 */
async function pauseUntil(time: number, signal: AbortSignal): Promise<void> {
  while (performance.now() < time && !signal.aborted) await pause(time - performance.now(), signal);
}

/** The clTRID of the entry's last attempt. */
export function lastTransactionId({ attempts }: Entry): string | null {
  return attempts.at(-1)?.transactionId ?? null;
}
