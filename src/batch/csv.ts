import { Readable } from 'node:stream';
import { CsvError, type Info, parse } from 'csv-parse';
import { MAX_REQUEST_BYTES } from '../execution/body';
import { parseRequest } from '../execution/request';
import type { Raw } from '../input/fields';
import { Damaged, objectionToPostcode, readCell } from './cells';
import { commandNamed, type FlatField, flatField, fold, place } from './flat-fields';
import { ENVELOPE, type Layout } from './layout';
import { readPrice, remarkOnPrice } from './prices';
import { NEEDS_COMMAND, type ReadOptions, type Row } from './row';
import { Totals } from './totals';
import { genericCatalog } from '../registries';

const MAX_REMARKS = 20;

/** The rows of a table. A list of names is a table with one column and no header. */
export async function* csvRows(
  lines: AsyncIterable<string>,
  layout: Layout,
  options: ReadOptions,
): AsyncGenerator<Row> {
  const { delimiter, headerLine, isList } = layout;
  let parsed = 0;
  const parser = parse({
    ...{ delimiter, record_delimiter: '\n', max_record_size: MAX_REQUEST_BYTES },
    ...{ info: true, relax_column_count: true, relax_quotes: true },
    // The parser runs ahead of its reader, and drops what it holds when it fails.
    on_record: (record, { lines: count }) => ((parsed = count), record),
  });
  const source = Readable.from(after(headerLine, lines)).on('error', (error) => parser.destroy(error));
  let line = headerLine + 1;
  let remarks = 0;
  const remark = (text: string) => {
    if (++remarks <= MAX_REMARKS) options.tell(`Line ${line}: ${text}.`);
  };
  const totals = new Totals();
  // Held back until it is known to be the last row.
  let totalsRow: Row | undefined;
  try {
    for await (const { record, info } of source.pipe(parser) as AsyncIterable<{ record: string[]; info: Info }>) {
      const isComment = isList && record[0]?.trim().startsWith('#');
      if (!isComment && record.some((cell) => cell.trim() !== '')) {
        if (totalsRow) yield totalsRow;
        const row = { line, ...requestFrom(record, layout, options, remark) };
        totalsRow = totals.matches(record) && !isValid(row) ? row : undefined;
        if (!totalsRow) yield row;
        totals.add(record);
      }
      line = headerLine + info.lines + 1;
    }
    if (totalsRow) options.tell(`Line ${totalsRow.line} holds totals, and is passed over.`);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // Its own message quotes the text.
    yield {
      line: headerLine + parsed + 1,
      fault: 'has a quotation mark that is never closed, or is longer than a request may be',
    };
  } finally {
    source.destroy();
  }
}

/** A contact may have the id `total`. */
function isValid({ request }: Row): boolean {
  if (!request) return false;
  const { registry, ...given } = request;
  return parseRequest(genericCatalog, Buffer.from(JSON.stringify(given))).request !== undefined;
}

async function* after(skipped: number, lines: AsyncIterable<string>): AsyncGenerator<string> {
  let number = 0;
  for await (const line of lines) if (++number > skipped) yield `${line}\n`;
}

function requestFrom(
  cells: string[],
  { columns, isList }: Layout,
  options: ReadOptions,
  remark: (text: string) => void,
): { request: Raw } | { fault: string } {
  const filled = cells.flatMap((cell, index) => {
    const column = index < columns.length ? columns[index] : '';
    return column === undefined || cell.trim() === ''
      ? []
      : [{ column, cell, index, envelope: ENVELOPE.get(fold(column)) }];
  });
  const stray = filled.find(({ column }) => column === '');
  if (stray && isList) return { fault: 'has more than a name: a table needs a header, such as name,period' };
  if (stray)
    return {
      fault: `has a value in column ${stray.index + 1}, which has no header; is a separator in a cell without quotes?`,
    };

  const named = filled.find(({ envelope }) => envelope === 'command')?.cell.trim() ?? options.command;
  if (named === undefined) return { fault: NEEDS_COMMAND };
  const command = commandNamed(named);
  if (command === undefined) return { request: { command: named } };

  const data: Raw = {};
  const request: Raw = { data };
  const values = new Map<string, string>();
  const prices: { column: string; target: FlatField; text: string }[] = [];
  const faults = filled.flatMap(({ column, cell, envelope }) => {
    const target = envelope
      ? { path: [envelope], field: envelope, isList: envelope === 'after' }
      : flatField(command, column);
    if (!target) return `${column} is no field of ${command}: leave the cell empty`;
    try {
      const value = readCell(target.field, cell, options.dates);
      values.set(target.field, value);
      if (target.field === 'amount' && value !== '') {
        prices.push({ column, target, text: value });
        return [];
      }
      return value === '' || place(envelope ? request : data, target, value) ? [] : `${column} is given twice`;
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      return `${column} ${error.message}`;
    }
  });
  // After the other cells, because a currency sign is checked against the currency column.
  for (const { column, target, text } of prices) {
    const price = readPrice(text, values.get('currency') || undefined);
    const doubt = remarkOnPrice(text);
    if (doubt) remark(`${column} ${doubt}`);
    if (price.fault !== undefined) faults.push(`${column} ${price.fault}`);
    else if (!place(data, target, price.amount)) faults.push(`${column} is given twice`);
    else if (price.currency)
      place(
        data,
        { path: [...target.path.slice(0, -1), 'currency'], field: 'currency', isList: false },
        price.currency,
      );
  }
  const fault = faults.join('; ') || objectionToPostcode(values.get('pc'), values.get('cc'));
  return fault ? { fault } : { request: { ...request, command } };
}
