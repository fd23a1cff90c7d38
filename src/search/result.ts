import type { SearchResult } from './public';

export type SearchError = NonNullable<SearchResult['error']>;

/** A lookup that has been queued. */
export interface Lookup {
  /** Never rejects, and need not settle once withdrawn. */
  result: Promise<SearchResult>;
  /** False if it is too late, and the result will come anyway. */
  withdraw: () => boolean;
}

/** A login, or the third parties. Clients take turns at it. */
export interface Source {
  lookUp(domain: string, client: unknown, isWanted: () => boolean): Lookup;
}

/** For each source, so that memory stays bounded however slow it is. */
export const MAX_WAITING = 20_000;

export const retryableError = (type: string, message: string): SearchError => ({ type, message, retryable: true });
export const permanentError = (type: string, message: string): SearchError => ({ type, message, retryable: false });

export const BUSY = retryableError('busy', 'Too many names are waiting');

export function undecided(
  domain: string,
  resolver: string,
  error: SearchError,
  availability: 'unknown' | 'unsupported' | 'invalid' = 'unknown',
): SearchResult {
  return { domain, availability, resolver, authoritative: false, error };
}

export function settled(result: SearchResult): Lookup {
  return { result: Promise.resolve(result), withdraw: () => false };
}

export function isDefinite({ availability }: Pick<SearchResult, 'availability'>): boolean {
  return availability === 'registered' || availability === 'unregistered';
}
