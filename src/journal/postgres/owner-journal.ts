import { present } from '../../util/values';
import { pause } from '../../util/waiting';
import type { Change, Entry, Journal } from '../journal';
import { PostgresJournal } from './journal';

const RETRY_MS = 500;

/**
 * An owner's journal. It keeps the outcomes that it could not store, so that they can be handed in after the login is
 * lost: the successor could only ask the registry, which cannot always tell.
 */
export class OwnerJournal extends PostgresJournal {
  /** For each write that we sent and that has no stored outcome: how many attempts we know of. */
  private readonly attempts = new Map<string, number>();
  private readonly unstored = new Map<string, Change>();

  override async add(entry: Entry): Promise<void> {
    await super.add(entry);
    if (!entry.result) this.attempts.set(entry.id, entry.attempts.length);
  }

  override async change(id: string, change: Change): Promise<Entry> {
    const asOfAttempts = this.attempts.get(id);
    if (change.result && asOfAttempts !== undefined) this.unstored.set(id, { ...present(change), asOfAttempts });
    const entry = await super.change(id, change);
    if (change.attempts) this.attempts.set(id, entry.attempts.length);
    if (entry.result) for (const known of [this.attempts, this.unstored]) known.delete(id);
    return entry;
  }

  /** Tries until the signal aborts. A write that the successor has sent again is left to the successor. */
  async handTo(journal: Journal, signal: AbortSignal): Promise<void> {
    // An entry is gone for good if the database was put back to an earlier state.
    const handInOne = async ([id, change]: [string, Change]) => {
      if ((await journal.find({ id })).length > 0) await journal.change(id, change);
    };
    const handIn = () => Promise.all([...this.unstored].map(handInOne));
    while (!(await handIn().catch(() => false)) && !signal.aborted) await pause(RETRY_MS, signal);
  }
}
