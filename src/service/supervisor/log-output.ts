import pino, { type Logger } from 'pino';
import { prettyFactory } from 'pino-pretty';
import type { Config } from '../../config/load';
import { printable, printableJson } from '../../util/text';
import { writeBatched } from '../../util/write-batched';

/** The supervisor's log. It is the only writer to standard output, so that lines from different workers never mix. */
export interface LogOutput {
  log: Logger;
  /** Writes one line of pino's JSON that came from a worker. */
  writeLine: (line: string) => void;
  configure: (settings: Config['log']) => void;
}

const STANDARD_FIELDS = ['level', 'time', 'pid', 'hostname', 'registry', 'msg'];

export function createLogOutput(initial: Config['log']): LogOutput {
  // Ignore errors such as EPIPE: the service should keep running if the reader of its log goes away.
  process.stdout.on('error', () => undefined);
  let render = rendererFor(initial);
  const writeLine = (line: string) => writeBatched(process.stdout, render(line.trimEnd()));
  const log = pino({ level: initial.level }, { write: writeLine });
  const configure = (settings: Config['log']) => {
    log.level = settings.level;
    render = rendererFor(settings);
  };
  return { log, writeLine, configure };
}

function rendererFor({ json }: Config['log']): (line: string) => string {
  return json ? (line) => `${printable(line)}\n` : prettyRenderer();
}

function prettyRenderer(): (line: string) => string {
  const pretty = prettyFactory({
    colorize: process.stdout.isTTY && !process.env.NO_COLOR,
    translateTime: 'UTC:yyyy-mm-dd HH:MM:ss.l',
    ignore: 'pid,hostname',
    hideObject: true,
    messageFormat(record) {
      const details = Object.entries(record)
        .filter(([key, value]) => value !== null && !STANDARD_FIELDS.includes(key))
        .map(([key, value]) => `${key}=${printableJson(value).replace(/^"([\w.:/-]+)"$/, '$1')}`);
      const login = typeof record.registry === 'string' ? [`[${record.registry}]`] : [];
      return [...login, printable(String(record.msg)), ...details].join(' ');
    },
  });
  return (line) => pretty(printable(line));
}
