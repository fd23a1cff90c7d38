import { messageOf } from '../../util/values';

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

/** Advice for an error. A pattern is for the words of Node, OpenSSL or a database; eppq's own errors go by their class. */
export type CauseRule = [match: RegExp | ((error: unknown) => boolean), cause: string];

/** Matches an error of this class, or one that has such an error among its causes. */
export function causedBy(kind: abstract new (...args: never[]) => Error): (error: unknown) => boolean {
  const matches = (error: unknown): boolean =>
    error instanceof kind || (error instanceof Error && matches(error.cause));
  return matches;
}

/** The finding for an error, with the advice of the first rule that matches it, or else the fallback. */
export function failedWith(error: unknown, rules: CauseRule[], fallback: string): Finding {
  const text = messageOf(error).trim();
  const rule = rules.find(([match]) => (match instanceof RegExp ? match.test(text) : match(error)));
  return failed(text, rule?.[1] ?? fallback);
}
