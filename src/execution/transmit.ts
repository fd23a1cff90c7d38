import { newTransactionId } from '../epp/frame';
import type { Write } from '../epp/operation';
import { type Result, resultOf } from '../epp/reply';
import { isRefusal, type Response } from '../epp/response/response';
import { isTransient } from '../epp/result-codes';
import type { Entry } from '../journal/journal';
import { type Loss, LostAnswer } from '../session/connection';
import type { Priority } from '../session/priority-scheduler';
import { whileLapsed } from '../util/permit';
import type { LoginContext } from './login-context';
import { hasPassed } from './deadline';

/** Of one write, the first included. */
export const MAX_ATTEMPTS = 5;

export interface Lost {
  kind: 'lost';
  loss: Loss;
  reason: string;
  /** The registry's 2400 or 2500 to 2502. It is told only once the write is known not to have been applied. */
  refusal?: Result;
}

/** `withheld`: the deadline passed, or an operator closed the entry. */
export type AttemptResult = { kind: 'answered'; result: Result } | { kind: 'withheld' } | Lost;

interface TransmitOptions {
  priority: Priority;
  signal: AbortSignal;
  transactionId?: string;
}

/** One attempt at a write. It is in the journal before its frame leaves; if that fails, this rejects and none does. */
export function transmit(
  { pool, journal, settings }: LoginContext,
  entry: Entry,
  write: Write,
  { priority, signal, transactionId = newTransactionId() }: TransmitOptions,
): Promise<{ entry: Entry; fate: AttemptResult }> {
  return pool.withSession(priority, signal, async (slot) => {
    if (hasPassed(entry.deadline)) return { entry, fate: { kind: 'withheld' } };
    const isFirst = entry.attempts.length === 0;
    const attempt = { transactionId, time: Date.now(), registryTime: slot.registryTime };
    const attempts = [...entry.attempts, attempt];
    if (isFirst) await journal.add({ ...entry, attempts });
    const recorded = isFirst ? { ...entry, attempts } : await journal.change(entry.id, { attempts });
    // Were the frame to wait at the socket instead, it could leave after its deadline, and with its time-out half spent.
    if (settings.permit) await whileLapsed(settings.permit, signal);
    if (recorded.result || hasPassed(entry.deadline)) return { entry: recorded, fate: { kind: 'withheld' } };

    try {
      const response = await slot.send(write.frame(entry.choices), transactionId);
      await slot.throwIfLapsed(response, (entry.attempts[0] ?? attempt).time);
      return { entry: recorded, fate: fateOf(response, write, entry) };
    } catch (error) {
      if (!(error instanceof LostAnswer)) throw error;
      return { entry: recorded, fate: { kind: 'lost', loss: error.loss, reason: error.message } };
    }
  });
}

function fateOf(response: Response, write: Write, { choices }: Entry): AttemptResult {
  // These codes report a fault of the registry's own, which may have come after the write was applied.
  if (isRefusal(response) && isTransient(response.code)) {
    const reason = `the registry answered ${response.code}`;
    return { kind: 'lost', loss: 'over', reason, refusal: resultOf(response) };
  }
  const completed = isRefusal(response) ? response : (write.complete?.(choices, response) ?? response);
  return { kind: 'answered', result: resultOf(completed) };
}
