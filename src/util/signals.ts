import { once, setMaxListeners } from 'node:events';

/** An AbortController whose signal can have any number of listeners without Node's leak warning. */
export function sharedAbortController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}

/** A signal that aborts as soon as any of `signals` does. It can have any number of listeners. */
export function anySignal(...signals: AbortSignal[]): AbortSignal {
  const controller = sharedAbortController();
  for (const signal of signals) {
    if (signal.aborted) controller.abort(signal.reason);
    signal.addEventListener('abort', () => controller.abort(signal.reason));
  }
  return controller.signal;
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
