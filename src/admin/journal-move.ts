// This action is apart from the other journal actions because it loads both the SQLite and the PostgreSQL driver.
import type { ServiceConfig } from '../config/service';
import { JournalError } from '../journal/journal';
import { type Moved, moveJournal } from '../journal/move';
import { journalledLogins } from '../journal/paths';
import { UsageError } from '../util/text';

export interface MoveResult {
  registry: string;
  /** What was copied. This is absent if the move failed, or if the journal had been moved before. */
  copied?: Moved;
  /** Why the move failed. */
  problem?: string;
}

/** Moves the SQLite journals of these logins, or of all, to PostgreSQL, and yields each login's result. */
export async function* moveJournals(journal: ServiceConfig['journal'], logins?: string[]): AsyncGenerator<MoveResult> {
  const { directory, url } = journal;
  if (url === undefined) throw new UsageError('There is nowhere to move to: set journal.url or EPPQ_JOURNAL_URL');
  const stored = journalledLogins(directory);
  const unknown = logins?.find((name) => !stored.includes(name));
  if (unknown !== undefined) throw new UsageError(`There is no journal for "${unknown}" in ${directory}`);
  if (stored.length === 0) throw new UsageError(`There is no journal in ${directory}; is journal.directory right?`);

  for (const registry of logins ?? stored) {
    try {
      yield { registry, copied: await moveJournal({ ...journal, url }, registry) };
    } catch (error) {
      if (!(error instanceof JournalError)) throw error;
      yield { registry, problem: error.message };
    }
  }
}
