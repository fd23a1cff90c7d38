import { constants } from 'node:os';

/** Registers a clean-up. Call it in the same tick as the acquisition, so that no signal can come between the two. */
export type Defer = (cleanUp: () => Promise<void> | void) => void;

type CleanUp = Parameters<Defer>[0];

const CLEAN_UP_LIMIT_MS = 60_000;

export function messageOf(error: unknown): string {
  return (error instanceof Error && error.message) || String(error);
}

/** Runs `main`, then its clean-ups in reverse, however it ends, and exits with its code (128 + n on signal n). */
export function runScript(main: (defer: Defer) => Promise<number>): void {
  const cleanUps: CleanUp[] = [];
  let ending = false;

  async function end(code: number): Promise<void> {
    // One Ctrl-C arrives twice, from the terminal and from npm. The second must not cut the clean-up short.
    if (ending) return;
    ending = true;
    // After a signal `main` is still running, and what it acquires meanwhile lands on this same stack.
    for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
      try {
        await withinLimit(cleanUp);
      } catch (error) {
        console.error(`Could not clean up: ${messageOf(error)}`);
        code ||= 1;
      }
    }
    process.exit(code);
  }

  function fail(error: unknown): void {
    // Taking things away from a running `main` makes it fail, which is not worth reporting.
    if (!ending) console.error(messageOf(error));
    void end(1);
  }

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => void end(128 + constants.signals[signal]));
  }
  process.on('uncaughtException', fail);
  // Node would exit without unwinding if `main` waited for nothing but a signal.
  setInterval(() => undefined, 2 ** 30);

  main((cleanUp) => void cleanUps.push(cleanUp)).then(end, fail);
}

function withinLimit(cleanUp: CleanUp): Promise<void> {
  const limit = new Promise<never>((_, reject) => {
    setTimeout(() => reject(new Error(`a step took over ${CLEAN_UP_LIMIT_MS / 1000} s`)), CLEAN_UP_LIMIT_MS);
  });
  return Promise.race([cleanUp(), limit]);
}
