import { NoEvidence, UnreadableLookUp } from '../epp/common/look-up';
import type { SendRead } from '../epp/operation';
import { failure, invalid, notRetryable, type Result } from '../epp/reply';
import { LostAnswer } from '../session/connection';
import type { Priority } from '../session/priority-scheduler';
import { sendRead } from '../session/send-read';
import type { SessionPool } from '../session/session-pool';
import { DeadlinePassed, deadlinePassed, hasPassed } from './request';

interface ReadSenderOptions {
  priority: Priority;
  signal: AbortSignal;
  deadline?: number;
  /** The clTRID of the first frame only, because a reused clTRID makes some registries hang up. */
  transactionId?: string;
}

/** Returns the function with which one request sends its reads and look-ups, within its deadline. */
export function readSenderFor(
  pool: SessionPool,
  { priority, signal, deadline, transactionId }: ReadSenderOptions,
): SendRead {
  const unusedIds = [transactionId];
  const beforeSending = () => {
    if (hasPassed(deadline)) throw new DeadlinePassed();
    return unusedIds.pop();
  };
  return (frame) => sendRead(pool, frame, { priority, signal, beforeSending });
}

/** Turns the error of a failed read or look-up into the request's result. Rethrows any other error. */
export function resultOfReadError(error: unknown): Result {
  if (error instanceof DeadlinePassed) return deadlinePassed();
  if (error instanceof LostAnswer)
    return failure('registry-unavailable', `No answer in several tries: ${error.message}`);
  if (error instanceof NoEvidence) return failure('registry-unavailable', `Nothing was sent, because ${error.message}`);
  if (error instanceof UnreadableLookUp)
    return error.requestFault
      ? invalid([error.requestFault])
      : notRetryable(failure('registry-unavailable', error.message));
  throw error;
}
