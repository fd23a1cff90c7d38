import { unlessAborted } from './waiting';

/** The right to speak to a registry, where another host may take that over. */
export interface Permit {
  isValid(): boolean;
  /** Resolves when it is worth asking again, and rejects if it is lost for good. */
  renewal(): Promise<void>;
}

/** Waits until the permit is valid or lost, or the signal aborts. Never rejects. */
export async function whileLapsed(permit: Permit, signal: AbortSignal): Promise<void> {
  try {
    while (!permit.isValid()) await unlessAborted(permit.renewal(), signal);
  } catch {
    // Whoever writes to the socket asks again, and refuses.
  }
}
