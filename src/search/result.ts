import type { SearchResult } from './public';

export type SearchError = NonNullable<SearchResult['error']>;

/** A lookup that has been queued. */
export interface Lookup {
  /** This promise never rejects. It may stay pending for ever once the look-up is withdrawn. */
  result: Promise<SearchResult>;
  /** Cancels the look-up. Returns false if it is too late, in which case the result still arrives. */
  withdraw: () => boolean;
}

/** Somewhere to look up names: a login, or the third-party resolvers. It serves its clients round-robin. */
export interface Source {
  lookUp(domain: string, client: unknown, isWanted: () => boolean): Lookup;
}

/** The most names that may wait at each source, so that memory stays bounded however slow the source is. */
export const MAX_WAITING = 20_000;

export const retryableError = (type: string, message: string): SearchError => ({ type, message, retryable: true });
export const permanentError = (type: string, message: string): SearchError => ({ type, message, retryable: false });

export const BUSY = retryableError('busy', 'Too many names are waiting');

export function errorResult(
  domain: string,
  resolver: string,
  error: SearchError,
  availability: 'unknown' | 'unsupported' | 'invalid' = 'unknown',
): SearchResult {
  return { domain, availability, resolver, authoritative: false, error };
}

export function completedLookup(result: SearchResult): Lookup {
  return { result: Promise.resolve(result), withdraw: () => false };
}

export function isDefinite({ availability }: Pick<SearchResult, 'availability'>): boolean {
  return availability === 'registered' || availability === 'unregistered';
}
