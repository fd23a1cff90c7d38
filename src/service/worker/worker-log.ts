import { hostname } from 'node:os';
import pino, { type Logger } from 'pino';

/** A line for each command would wake the supervisor for each. A child that is killed loses this much of its log. */
const GATHER_MS = 100;

/** Writes JSON lines to standard output, for the supervisor to pass on. */
export function createWorkerLog(registry: string, level: string): Logger {
  const output = pino.destination({ sync: true });
  let gathered = '';
  const flush = () => {
    if (gathered !== '') output.write(gathered);
    gathered = '';
  };
  process.on('exit', flush);
  const write = (line: string) => {
    if (gathered === '') setTimeout(flush, GATHER_MS);
    gathered += line;
  };
  return pino({ level, base: { pid: process.pid, hostname: hostname(), registry } }, { write });
}
