import { unlessAborted } from './waiting';

/** This process's permission to send to a registry. It can expire, because another host may take the login over. */
export interface SendPermit {
  isValid(): boolean;
  /** Resolves when `isValid` is worth calling again. Rejects if the permit is permanently lost. */
  renewNow(): Promise<void>;
}

/** Waits until the permit is valid or lost, or the signal aborts. Never rejects. */
export async function waitUntilValid(permit: SendPermit, signal: AbortSignal): Promise<void> {
  try {
    while (!permit.isValid()) await unlessAborted(permit.renewNow(), signal);
  } catch {
    // A lost permit is not reported here: the code that writes to the socket checks it again and refuses.
  }
}
