import { followEvents } from '../../admin/events';
import { printable, printableJson } from '../../util/text';
import { isRecord } from '../../util/values';
import type { GlobalFlags } from '../flags';
import { EXIT, loadWithBroker, print, reportBrokerError } from './common';

interface Flags extends GlobalFlags {
  type?: string[];
  count?: number;
  unmasked?: boolean;
}

/** The columns and their widths, which are fixed because rows are printed as they arrive. */
const COLUMNS = { TIME: 24, LOGIN: 12, TYPE: 21, OBJECT: 24, MESSAGE: 0 };

export async function events(flags: Flags): Promise<number> {
  const { rabbitmq } = loadWithBroker(flags);
  const stopped = new AbortController();
  const stop = () => stopped.abort();
  process.once('SIGINT', stop).once('SIGTERM', stop).stdout.once('error', stop);
  try {
    await followEvents(rabbitmq, {
      types: flags.type,
      logins: flags.registries,
      count: flags.count,
      unmasked: flags.unmasked,
      signal: stopped.signal,
      onEvent: (event, done) => process.stdout.write(`${flags.json ? printableJson(event) : eventRow(event)}\n`, done),
      onConnected(isFirst) {
        if (isFirst && !flags.json) print([row(Object.keys(COLUMNS))]);
        console.error('Following events; Ctrl-C stops.');
      },
      onDisconnected: (error) => console.error(`${printable(error.message)}. Events are not shown until it is back.`),
    });
    return EXIT.ok;
  } catch (error) {
    return reportBrokerError(error);
  }
}

function eventRow({ time, registry, type, message, data }: Record<string, unknown>): string {
  const fields = isRecord(data) ? data : {};
  const { name, id } = isRecord(fields.data) ? fields.data : fields;
  const summary = type === 'command.finished' ? [fields.command, fields.outcome, fields.idempotencyKey] : [message];
  return row([time, registry, type, name ?? id, summary.filter((part) => typeof part === 'string').join(' ')]);
}

function row(cells: unknown[]): string {
  const texts = cells.map((cell) => (typeof cell === 'string' && cell !== '' ? printable(cell) : '-'));
  return Object.values(COLUMNS)
    .map((width, column) => texts[column]?.padEnd(width))
    .join('  ');
}
