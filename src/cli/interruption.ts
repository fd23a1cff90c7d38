import { printable } from '../util/text';
import { EXIT_CODES } from './flags';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Prints an unexpected error and exits as `unknown`. Node's own exit code, 1, would mean that the registry refused. */
export function crash(error: unknown): never {
  console.error(error instanceof Error ? error.stack : error);
  process.exit(EXIT_CODES.unknown);
}

/**
 * Runs work that may write to a registry. The first signal aborts `signal`, so that the work can finish cleanly. A
 * second signal, or a crash, prints `exitAdvice` and exits as `unknown`.
 */
export async function interruptibly<T>(exitAdvice: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interruption = new AbortController();
  const interrupt = () => (interruption.signal.aborted ? process.exit(EXIT_CODES.unknown) : interruption.abort());
  const onExit = () => {
    process.exitCode = EXIT_CODES.unknown;
    if (exitAdvice !== '') console.error(printable(exitAdvice));
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  process.on('uncaughtException', crash).on('exit', onExit);
  try {
    return await work(interruption.signal);
  } catch (error) {
    // A write may have been sent by now, so even a usage error must not exit with a code that means "nothing was sent".
    return crash(error);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    process.off('uncaughtException', crash).off('exit', onExit);
  }
}
