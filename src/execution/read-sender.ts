import { NoEvidence, UnreadableLookUp } from '../epp/common/look-up';
import type { SendRead } from '../epp/operation';
import { failure, invalid, notRetryable, type Result } from '../epp/reply';
import { sendRead } from '../session/send-read';
import { LostAnswer } from '../session/connection';
import type { SessionPool } from '../session/session-pool';
import type { Priority } from '../session/priority-scheduler';
import { DeadlinePassed, hasPassed, deadlinePassed } from './deadline';

interface ReaderOptions {
  priority: Priority;
  signal: AbortSignal;
  deadline?: number;
  /** Names only the first frame: a reused clTRID makes some registries hang up. */
  transactionId?: string;
}

/** How one request sends the frames that change nothing. */
export function readSenderFor(
  pool: SessionPool,
  { priority, signal, deadline, transactionId }: ReaderOptions,
): SendRead {
  const unusedIds = [transactionId];
  const beforeSending = () => {
    if (hasPassed(deadline)) throw new DeadlinePassed();
    return unusedIds.pop();
  };
  return (frame) => sendRead(pool, frame, { priority, signal, beforeSending });
}

/** The result of a request whose reading failed. Any other error is thrown on. */
export function unsentBecause(error: unknown): Result {
  if (error instanceof DeadlinePassed) return deadlinePassed();
  if (error instanceof LostAnswer)
    return failure('registry-unavailable', `No answer in several tries: ${error.message}`);
  if (error instanceof NoEvidence) return failure('registry-unavailable', `Nothing was sent, because ${error.message}`);
  if (error instanceof UnreadableLookUp)
    return error.remedy ? invalid([error.remedy]) : notRetryable(failure('registry-unavailable', error.message));
  throw error;
}
