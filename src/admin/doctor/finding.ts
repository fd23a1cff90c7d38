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

export interface Finding {
  result: 'ok' | 'warning' | 'failed' | 'skipped';
  /** What was seen. */
  detail: string;
  /** What most likely lies behind it, and what to do. */
  cause?: string;
}

export const ok = (detail: string): Finding => ({ result: 'ok', detail });
export const skipped = (detail: string): Finding => ({ result: 'skipped', detail });
export const warning = (detail: string, cause: string): Finding => ({ result: 'warning', detail, cause });
export const failed = (detail: string, cause: string): Finding => ({ result: 'failed', detail, cause });

/** The first cause whose pattern fits the text. */
export function likelyCause(text: string, causes: [pattern: RegExp, cause: string][], otherwise: string): string {
  return causes.find(([pattern]) => pattern.test(text))?.[1] ?? otherwise;
}
