import { failure, type Result } from '../epp/reply';

/** What is known of a request that is answered without an outcome from the registry or the journal. */
export interface UnfinishedRequest {
  isWrite: boolean;
  /**
   * This copy of the request may have reached the registry, or may have a journal entry that the login's next owner
   * will send.
   */
  mayHaveBeenSent?: boolean;
  /** The caller chose an idempotency key, so an earlier request may have had the same one. */
  hasKey?: boolean;
  /** An earlier worker received the same message. */
  isRedelivery?: boolean;
  /**
   * What the journal shows of earlier copies. `no-entry`: there is none. `no-entry-yet`: it shows none, but this
   * process does not own the login, and the last commit of a worker that died may still arrive. `unread`: the journal
   * could not be read, or it lacks keys that another journal holds.
   */
  journal: 'no-entry' | 'no-entry-yet' | 'unread';
}

/** Why the request was not finished. `type` is the error's type if the outcome is `unsent`. */
export interface Cause {
  type: 'registry-unavailable' | 'journal-unavailable';
  reason: string;
}

/**
 * Chooses the outcome of an unfinished request. `unsent` promises that nothing changed, so it needs proof that neither
 * this copy nor an earlier one was sent. Otherwise the outcome is `unknown`.
 */
export function unsentOrUnknown(request: UnfinishedRequest, { type, reason }: Cause): Result {
  const { isWrite, mayHaveBeenSent, hasKey, isRedelivery, journal } = request;
  if (isWrite && (mayHaveBeenSent || (isRedelivery && journal !== 'no-entry')))
    return failure('outcome-unknown', `The write may have been sent: ${reason}`);
  if (isWrite && hasKey && journal === 'unread')
    return failure('outcome-unknown', `Nothing was sent now, but its key may have been used before: ${reason}`);
  return failure(type, `The command was not carried out: ${reason}`);
}
