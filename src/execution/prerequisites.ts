import { failure, notRetryable, type Result } from '../epp/reply';
import type { Fault } from '../input/fault';
import { KEY_HOLDING_STATUSES } from '../journal/journal';
import { unlessAborted } from '../util/waiting';
import type { LoginContext } from './login-context';
import type { UnsettledWrites } from './unsettled-writes';

/**
 * Checks a request's `after`: waits for the writes with those keys that are still being settled, and returns the
 * failure to answer with unless all were `done`. The request's locks have already let earlier requests finish.
 */
export async function unmetPrerequisite(
  { journal }: LoginContext,
  unsettled: UnsettledWrites,
  keys: string[],
  signal: AbortSignal,
): Promise<Result | undefined> {
  if (keys.length === 0) return undefined;
  await unsettled.adoptOrphans();
  const faults: Fault[] = [];
  for (const key of keys) {
    const [entry] = await journal.find({ key, statuses: KEY_HOLDING_STATUSES, limit: 1 });
    const [latest] = entry ? [entry] : await journal.find({ key, limit: 1 });
    const result = latest && (latest.result ?? (await unlessAborted(unsettled.answerFor(latest), signal)));
    if (result?.outcome === 'done') continue;
    const state = result ? `is ${result.outcome}` : 'is not in the journal: it was invalid, or has not arrived';
    faults.push({ field: 'after', message: `the write with key ${JSON.stringify(key)} ${state}` });
  }
  if (faults.length === 0) return undefined;
  const reasons = faults.map(({ message }) => message).join('; ');
  return notRetryable(failure('prerequisite-failed', `Not sent, because ${reasons}`, faults));
}
