const MAX_TIMER_MS = 2 ** 31 - 1;

export interface Deferred<T> {
  promise: Promise<T>;
  resolve: (value: T) => void;
  reject: (error: unknown) => void;
}

export function deferred<T = void>(): Deferred<T> {
  let callbacks!: Omit<Deferred<T>, 'promise'>;
  const promise = new Promise<T>((resolve, reject) => (callbacks = { resolve, reject }));
  return { promise, ...callbacks };
}

/** Resolves like `work`, but rejects with the signal's reason if the signal aborts first. `work` is not cancelled. */
export async function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  const aborted = deferred<never>();
  const abort = () => aborted.reject(signal.reason);
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);
  try {
    return await Promise.race([aborted.promise, work]);
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

/** Resolves to the result of `work`, or to `undefined` if that takes longer than `ms`. */
export async function resultWithin<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  const timedOut = deferred<undefined>();
  const timer = setTimeout(() => timedOut.resolve(undefined), Math.min(ms, MAX_TIMER_MS));
  try {
    return await Promise.race([work, timedOut.promise]);
  } finally {
    clearTimeout(timer);
  }
}

/** Waits for `ms`, or until one of the signals aborts. Never rejects. */
export function pause(ms: number, ...signals: AbortSignal[]): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      for (const signal of signals) signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, Math.max(0, Math.min(ms, MAX_TIMER_MS)));
    for (const signal of signals) signal.addEventListener('abort', end);
    if (signals.some(({ aborted }) => aborted)) end();
  });
}

/** The exponential retry delay after `failures` failures (1 or more). Jitter keeps workers from retrying together. */
export function backoff(failures: number, firstMs: number, maxMs: number): number {
  return Math.round(Math.min(maxMs, firstMs * 2 ** (failures - 1)) * (0.5 + Math.random() / 2));
}

/** A peer did not answer within one of eppq's own time limits. */
export class TimeoutError extends Error {}
