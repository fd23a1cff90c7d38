import { hostname } from 'node:os';
import pino, { type Logger } from 'pino';

/**
 * Lines are buffered so that the supervisor is not woken for each command. A killed worker loses its buffered lines.
 */
const FLUSH_INTERVAL_MS = 100;

/** Writes JSON lines to standard output, for the supervisor to pass on. */
export function createWorkerLog(registry: string, level: string): Logger {
  const output = pino.destination({ sync: true });
  let buffered = '';
  const flush = () => {
    if (buffered !== '') output.write(buffered);
    buffered = '';
  };
  process.on('exit', flush);
  const write = (line: string) => {
    if (buffered === '') setTimeout(flush, FLUSH_INTERVAL_MS);
    buffered += line;
  };
  return pino({ level, base: { pid: process.pid, hostname: hostname(), registry } }, { write });
}
