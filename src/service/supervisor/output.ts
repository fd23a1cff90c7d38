import pino, { type Logger } from 'pino';
import { prettyFactory } from 'pino-pretty';
import type { Config } from '../../config/load';
import { writeSoon } from '../../util/batching';
import { printable, printableJson } from '../../util/text';

/** The one writer of the log, so that the lines of many children never mix. */
export interface Output {
  log: Logger;
  /** Takes a line of pino's JSON. */
  writeLine: (line: string) => void;
  configure: (settings: Config['log']) => void;
}

const OWN_FIELDS = ['level', 'time', 'pid', 'hostname', 'registry', 'msg'];

export function createOutput(initial: Config['log']): Output {
  // Whoever reads the log may go away, and the service is still of use.
  process.stdout.on('error', () => undefined);
  let render = rendererFor(initial);
  const writeLine = (line: string) => writeSoon(process.stdout, render(line.trimEnd()));
  const log = pino({ level: initial.level }, { write: writeLine });
  const configure = (settings: Config['log']) => {
    log.level = settings.level;
    render = rendererFor(settings);
  };
  return { log, writeLine, configure };
}

function rendererFor({ json }: Config['log']): (line: string) => string {
  return json ? (line) => `${printable(line)}\n` : readable();
}

function readable(): (line: string) => string {
  const pretty = prettyFactory({
    colorize: process.stdout.isTTY && !process.env.NO_COLOR,
    translateTime: 'UTC:yyyy-mm-dd HH:MM:ss.l',
    ignore: 'pid,hostname',
    hideObject: true,
    messageFormat(record) {
      const facts = Object.entries(record)
        .filter(([key, value]) => value !== null && !OWN_FIELDS.includes(key))
        .map(([key, value]) => `${key}=${printableJson(value).replace(/^"([\w.:/-]+)"$/, '$1')}`);
      const login = typeof record.registry === 'string' ? [`[${record.registry}]`] : [];
      return [...login, printable(String(record.msg)), ...facts].join(' ');
    },
  });
  return (line) => pretty(printable(line));
}
