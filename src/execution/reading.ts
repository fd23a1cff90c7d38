import { NoEvidence, UnreadableLookUp } from '../epp/common/look-up';
import type { Ask } from '../epp/operation';
import { failure, invalid, notRetryable, type Result } from '../epp/reply';
import { ask } from '../session/ask';
import { LostAnswer } from '../session/connection';
import type { Link } from '../session/link';
import type { Ticket } from '../session/turns';
import { DeadlinePassed, hasPassed, tooLate } from './deadline';

interface Terms {
  ticket: Ticket;
  signal: AbortSignal;
  deadline?: number;
  /** Names only the first frame: a reused clTRID makes some registries hang up. */
  transactionId?: string;
}

/** How one request sends the frames that change nothing. */
export function askFor(link: Link, { ticket, signal, deadline, transactionId }: Terms): Ask {
  const unusedIds = [transactionId];
  const beforeSending = () => {
    if (hasPassed(deadline)) throw new DeadlinePassed();
    return unusedIds.pop();
  };
  return (frame) => ask(link, frame, { ticket, signal, beforeSending });
}

/** The result of a request whose reading failed. Any other error is thrown on. */
export function unsentBecause(error: unknown): Result {
  if (error instanceof DeadlinePassed) return tooLate();
  if (error instanceof LostAnswer)
    return failure('registry-unavailable', `No answer in several tries: ${error.message}`);
  if (error instanceof NoEvidence) return failure('registry-unavailable', `Nothing was sent, because ${error.message}`);
  if (error instanceof UnreadableLookUp)
    return error.remedy ? invalid([error.remedy]) : notRetryable(failure('registry-unavailable', error.message));
  throw error;
}
