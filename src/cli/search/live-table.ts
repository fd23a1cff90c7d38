import type { WriteStream } from 'node:tty';
import type { SearchResult } from '../../search/public';
import { toDisplayName } from '../../search/terms';
import { alignedRow, printable } from '../../util/text';

const ERASE_LINE = '\r\x1b[K';
const MAX_NAME_WIDTH = 40;
const COLOURS: Partial<Record<SearchResult['availability'], number>> = { unregistered: 32, registered: 2, unknown: 33 };

/** Prints a row for each search result as it arrives, above a status line that names what is still pending. */
export class LiveTable {
  private readonly pendingNames: Set<string>;
  private readonly widths: number[];

  constructor(
    names: string[],
    private readonly terminal: Pick<WriteStream, 'write' | 'columns' | 'hasColors'>,
    private readonly quiet = false,
  ) {
    this.pendingNames = new Set(names);
    this.widths = [Math.min(MAX_NAME_WIDTH, Math.max('NAME'.length, ...names.map(({ length }) => length))), 12, 12, 8];
    if (!quiet) this.print(alignedRow(['NAME', 'AVAILABILITY', 'PRICE', 'FROM', 'NOTE'], this.widths));
  }

  add(result: SearchResult): void {
    const { domain, availability, resolver, price, error } = result;
    this.pendingNames.delete(domain);
    if (this.quiet && !error) return;
    const cost = price ? `${price.amount} ${price.currency}` : '';
    const row = alignedRow([domain, availability, cost, resolver, notesOn(result).join('; ')], this.widths);
    const colour = this.terminal.hasColors() ? COLOURS[availability] : undefined;
    this.print(colour === undefined ? row : `\x1b[${colour}m${row}\x1b[0m`);
  }

  private print(row: string): void {
    const [first] = this.pendingNames;
    const others = this.pendingNames.size > 1 ? ` and ${this.pendingNames.size - 1} more` : '';
    const footer = first === undefined || this.quiet ? '' : printable(`Waiting for ${first}${others}`);
    this.terminal.write(`${ERASE_LINE}${row}\n${footer.slice(0, (this.terminal.columns || 80) - 1)}`);
  }
}

function notesOn({ domain, authoritative, price, reason, error }: SearchResult): string[] {
  const { value = 1, unit = 'y' } = price?.period ?? {};
  const notes = [
    toDisplayName(domain) !== domain && toDisplayName(domain),
    price?.premium && 'premium',
    `${value}${unit}` !== '1y' && `for ${value} ${unit === 'y' ? 'years' : 'months'}`,
    reason,
    error?.message ?? (!authoritative && 'not from the registry'),
  ];
  return notes.filter((note) => typeof note === 'string');
}
