import type { Log } from '../util/log';
import type { Journal } from './journal';

const EMPTY =
  'The journal holds no writes, so no idempotency key is known. That is right for a new or idle login. ' +
  'Otherwise stop eppq, and check journal.directory or journal.url';

/** A journal that was lost whole, with its mark, looks like a new one. Only the operator can tell them apart. */
export async function warnIfEmpty(journal: Journal, log: Pick<Log, 'warn'>): Promise<void> {
  // A journal that cannot be read is reported by whoever needs it.
  const latest = await journal.find({ limit: 1 }).catch(() => undefined);
  if (latest?.length === 0) log.warn(EMPTY);
}
