// Where a table starts, what separates its cells, and what its columns mean.
import { parse } from 'csv-parse/sync';
import { normaliseName } from '../epp/inputs/names';
import { suggestion } from '../input/suggest';
import { UsageError } from '../util/text';
import { commandNamed, flatField, flatFields, fold, targetOf } from './flat-fields';
import { IS_RESULTS, NEEDS_COMMAND, type ReadOptions } from './row';
import { genericCatalog } from '../registries';

const DELIMITERS = [',', ';', '\t', '|'];

/** Columns that are about the request, and not part of its `data`. */
export const ENVELOPE = new Map([
  ...['command', 'registry', 'idempotencyKey', 'transactionId', 'after'].map((field) => [fold(field), field] as const),
  ['key', 'idempotencyKey'],
]);

export interface Layout {
  delimiter: string;
  /** The rows come after this line. */
  headerLine: number;
  /** As written; `undefined` for one that is ignored. */
  columns: (string | undefined)[];
  isList: boolean;
}

/** `head` is the file's first lines with any text, by number. */
export function findLayout(file: string, head: Map<number, string>, options: ReadOptions): Layout {
  const titles: number[] = [];
  let delimiters = DELIMITERS;
  let start = 0;
  for (const [line, text] of head) {
    const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(text)?.[1];
    if (declared !== undefined) {
      [delimiters, start] = [[declared], line];
      continue;
    }
    const parsers = delimiters.map((delimiter) => ({ delimiter, cells: cellsOf(text, delimiter) }));
    const [best] = parsers
      .map((one) => ({ ...one, known: one.cells.filter(isColumn).length }))
      .sort((a, b) => b.known - a.known);
    if (best && isHeader(best.cells, best.known, options)) {
      for (const title of titles) options.tell(`Line ${title} is above the header, and is passed over.`);
      const columns = checkedColumns(file, line, best.cells, options);
      return { delimiter: best.delimiter, headerLine: line, columns, isList: false };
    }
    // What may be an order is never passed over as a title.
    if (parsers.some(({ cells }) => cells.some((cell) => normaliseName(cell) ?? commandNamed(cell)))) break;
    if (/[^\s,;|"]/.test(text)) titles.push(line);
  }

  if (options.command === undefined)
    throw new UsageError(`${file} has no header with a "command" column, so it ${NEEDS_COMMAND}`);
  const target = targetOf(options.command);
  if (!target) throw new UsageError(`${options.command} takes no name, so ${file} cannot be a list of them`);
  const delimiter = delimiters.find((one) => [...head.values()].some((text) => text.includes(one))) ?? ',';
  return { delimiter, headerLine: start, columns: [target.field], isList: true };
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return (parse(line, { delimiter, relax_quotes: true })[0] ?? []).map((cell) =>
      cell.trim().replace(/^"(.*)"$/, '$1'),
    );
  } catch {
    return [line];
  }
}

function isColumn(name: string): boolean {
  return ENVELOPE.has(fold(name)) || [...genericCatalog.commands.keys()].some((command) => flatField(command, name));
}

/** A title such as "Registry,OTE" may have a column's name in it, but a header says what to do, or to what. */
function isHeader(cells: string[], known: number, { command }: ReadOptions): boolean {
  const target = command === undefined ? undefined : targetOf(command)?.field;
  const isKey = (cell: string) =>
    fold(cell) === 'command' || (target !== undefined && flatField(command ?? '', cell)?.field === target);
  // A domain such as domain.name folds to a column's name.
  const isName = cells.length === 1 && cells[0]?.includes('.');
  return !isName && (known > 1 || cells.some(isKey));
}

function checkedColumns(file: string, line: number, cells: string[], { command, ignoreColumn = [] }: ReadOptions) {
  const ignored = ignoreColumn.map(fold);
  const names = cells.map(fold);
  if (names.includes('outcome') && names.includes('line')) throw new UsageError(`${file} ${IS_RESULTS}`);
  const hasCommands = names.includes('command');
  if (!hasCommands && command === undefined)
    throw new UsageError(`${file} has no "command" column, so it ${NEEDS_COMMAND}`);

  const commands = hasCommands ? [...genericCatalog.commands.keys()] : [command ?? ''];
  const columns = cells.map((cell) => (ignored.includes(fold(cell)) ? undefined : cell));
  const faults = columns.flatMap((name) => {
    if (!name || ENVELOPE.has(fold(name)) || commands.some((one) => flatField(one, name))) return [];
    const hint = suggestion(fold(name), [
      ...ENVELOPE.keys(),
      ...commands.flatMap((one) => [...flatFields(one).keys()]),
    ]);
    const column = JSON.stringify(name.slice(0, 64));
    return `${file}, line ${line}: the column ${column} is no known field${hint || '.'} To leave it out, add --ignore-column ${column}`;
  });
  if (faults.length > 0) throw new UsageError(faults.slice(0, 20).join('\n'));
  return columns;
}
