import { moveJournals } from '../admin/journal-move';
import { loadService } from '../config/load';
import type { Moved } from '../journal/move';
import { printable, printableJson } from '../util/text';
import type { GlobalFlags } from './flags';
import { EXIT, print } from './operations/common';
import { sourcesFrom } from './sources';

export async function move(flags: GlobalFlags): Promise<number> {
  const { journal } = loadService(sourcesFrom(flags));
  const show = (json: object, text: string) => print([flags.json ? printableJson(json) : printable(text)]);
  let code = EXIT.ok;
  for await (const { registry, copied, problem } of moveJournals(journal, flags.registries)) {
    if (problem !== undefined) {
      show({ registry, moved: false, problem }, `${registry}: not moved: ${problem}`);
      code = EXIT.needsAttention;
      continue;
    }
    const counts = copied ?? { entries: 0, skipped: 0, clashes: [] };
    show({ registry, moved: true, ...counts }, `${registry}: ${copied ? summaryOf(copied) : 'was moved before'}`);
    if (counts.clashes.length > 0) code = EXIT.needsAttention;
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
