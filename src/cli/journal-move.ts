import { loadService } from '../config/load';
import { JournalError } from '../journal/journal';
import { type Moved, moveJournal } from '../journal/move';
import { journalledLogins } from '../journal/paths';
import { printable, printableJson, UsageError } from '../util/text';
import type { GlobalFlags } from './flags';
import { EXIT, print } from './operations/common';
import { sourcesFrom } from './sources';

export async function move(flags: GlobalFlags): Promise<number> {
  const { journal } = loadService(sourcesFrom(flags));
  const { directory, url } = journal;
  if (url === undefined) throw new UsageError('There is nowhere to move to: set journal.url or EPPQ_JOURNAL_URL');
  const stored = journalledLogins(directory);
  const unknown = flags.registries?.find((name) => !stored.includes(name));
  if (unknown !== undefined) throw new UsageError(`There is no journal for "${unknown}" in ${directory}`);
  if (stored.length === 0) throw new UsageError(`There is no journal in ${directory}; is journal.directory right?`);

  let code = EXIT.fine;
  const tell = (facts: object, words: string) => print([flags.json ? printableJson(facts) : printable(words)]);
  for (const registry of flags.registries ?? stored) {
    try {
      const moved = await moveJournal({ ...journal, url }, registry);
      const facts = moved ?? { entries: 0, skipped: 0, clashes: [] };
      tell({ registry, moved: true, ...facts }, `${registry}: ${moved ? summaryOf(moved) : 'was moved before'}`);
      if (facts.clashes.length > 0) code = EXIT.attention;
    } catch (error) {
      if (!(error instanceof JournalError)) throw error;
      tell({ registry, moved: false, problem: error.message }, `${registry}: not moved: ${error.message}`);
      code = EXIT.attention;
    }
  }
  return code;
}

function summaryOf({ entries, skipped, clashes }: Moved): string {
  const twice = 'These keys were used in PostgreSQL too, and may have been charged twice (see eppq journal --key)';
  return [
    `moved ${entries} write(s)`,
    skipped > 0 ? `; ${skipped} were there already` : '',
    clashes.length > 0 ? `. ${twice}: ${clashes.join(', ')}` : '',
  ].join('');
}
