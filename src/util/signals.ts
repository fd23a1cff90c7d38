import { once, setMaxListeners } from 'node:events';

/** A controller whose signal any number of waiters may share. */
export function sharedAbort(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}

/** Aborts with the first of them, and may be shared likewise. */
export function anyOf(...signals: AbortSignal[]): AbortSignal {
  const controller = sharedAbort();
  for (const signal of signals) {
    if (signal.aborted) controller.abort(signal.reason);
    signal.addEventListener('abort', () => controller.abort(signal.reason));
  }
  return controller.signal;
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
