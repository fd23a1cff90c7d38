export type Step =
  | 'dns'
  | 'tcp'
  | 'tls'
  | 'client-certificate'
  | 'greeting'
  | 'clock'
  | 'login'
  | 'extensions'
  | 'journal'
  | 'broker'
  | 'account';

/** The result of one step of `eppq doctor`. */
export interface Finding {
  result: 'ok' | 'warning' | 'failed' | 'skipped';
  /** What the check observed. */
  detail: string;
  /** The most likely cause of a warning or failure, and what to do about it. */
  cause?: string;
}

export const ok = (detail: string): Finding => ({ result: 'ok', detail });
export const skipped = (detail: string): Finding => ({ result: 'skipped', detail });
export const warning = (detail: string, cause: string): Finding => ({ result: 'warning', detail, cause });
export const failed = (detail: string, cause: string): Finding => ({ result: 'failed', detail, cause });

/** Returns the advice whose pattern first matches an error's text, or else the fallback. */
export function likelyCause(text: string, causes: [pattern: RegExp, cause: string][], fallback: string): string {
  return causes.find(([pattern]) => pattern.test(text))?.[1] ?? fallback;
}
