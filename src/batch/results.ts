import { describeFaults } from '../input/fault';
import { alignedRow, printable, printableJson } from '../util/text';
import { isRecord, toList } from '../util/values';
import type { Answered } from './send';

export interface Format {
  head: string;
  row(answered: Answered): string;
}

export const JSON_LINES: Format = {
  head: '',
  row: ({ step, reply, isEarlier }) =>
    `${printableJson({ line: step.line, object: objectOf(step), earlier: isEarlier, ...reply })}\n`,
};

const COLUMNS: Record<string, (answered: Answered) => unknown> = {
  line: ({ step }) => step.line,
  registry: ({ step }) => step.registry,
  command: ({ step }) => step.command,
  object: ({ step }) => objectOf(step),
  outcome: ({ reply }) => reply.outcome,
  earlier: ({ isEarlier }) => isEarlier,
  resultCode: ({ reply }) => reply.resultCode,
  message: ({ reply }) => reply.error?.message ?? reply.resultMessage,
  available: ({ reply }) => availabilityIn(reply.data).join(' '),
  exDate: ({ reply }) => reply.data?.exDate,
  idempotencyKey: ({ reply }) => reply.idempotencyKey,
  transactionId: ({ reply }) => reply.transactionId,
  serverTransactionId: ({ reply }) => reply.serverTransactionId,
  data: ({ reply }) => reply.data,
  extension: ({ reply }) => reply.extension,
  warnings: ({ reply }) => reply.warnings && describeFaults(reply.warnings),
};

/** Without the byte-order mark, Excel would read it in a code page. */
export const CSV: Format = {
  head: `\ufeff${Object.keys(COLUMNS).join(',')}\r\n`,
  row: (answered) =>
    `${Object.values(COLUMNS)
      .map((column) => csvCell(column(answered)))
      .join(',')}\r\n`,
};

/** Rows are printed as they come, so the columns cannot fit themselves to the widest. */
export const TABLE: Format = {
  head: aligned(['LINE', 'COMMAND', 'OBJECT', 'OUTCOME', 'DETAIL']),
  row({ step, reply, isEarlier }) {
    const { outcome, error, data, warnings } = reply;
    const available = availabilityIn(data).map((is) =>
      is === true ? 'available' : is === false ? 'not available' : 'no answer',
    );
    const expiry = typeof data?.exDate === 'string' ? `expires ${data.exDate.slice(0, 10)}` : '';
    const warning = warnings && `warning: ${describeFaults(warnings)}`;
    const detail = [error?.message ?? (available.join(', ') || expiry), warning].filter(Boolean).join('; ');
    return aligned([String(step.line), step.command, objectOf(step), outcome + (isEarlier ? ' earlier' : ''), detail]);
  },
};

/** Whether text is the start of what one of these formats wrote. */
export function looksLikeResults(start: string): boolean {
  return /^\ufeff?(\{"line":|"?line"?[,;\t]"?registry|$)/.test(start);
}

function objectOf({ objects }: Answered['step']): string {
  return objects.replace(/(^| )[a-z]+:/g, '$1');
}

function availabilityIn(data: Answered['reply']['data']): unknown[] {
  return toList(data?.results).map((result) => (isRecord(result) ? result.available : undefined));
}

function aligned(cells: string[]): string {
  return `${alignedRow(cells, [6, 17, 30, 15])}\n`;
}

// A spreadsheet that splits at semicolons starts a cell, and so perhaps a formula, after any of them.
const FORMULA = /(^|;)([\s"]*)([=+\-@\uff1d\uff0b\uff0d\uff20])/g;

export function csvCell(value: unknown): string {
  if (value === undefined || value === null) return '';
  // In JSON the semicolon is escaped instead, which leaves an auth code exact.
  const text =
    typeof value === 'string'
      ? printable(value).replace(FORMULA, "$1'$2$3")
      : printableJson(value).replaceAll(';', '\\u003b');
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
