// What the package exports of search: see docs/search.md.
import type { Caller } from '../client/caller';

export interface SearchResult {
  /** In lower case and A-labels; as it was typed, if it is no name at all. */
  domain: string;
  availability: 'unregistered' | 'registered' | 'unsupported' | 'invalid' | 'unknown';
  /** Who answered: `registry`, `validator`, or the name of another resolver. */
  resolver: string;
  /** The registry itself said so. */
  authoritative: boolean;
  /** What the registry charges to register it. */
  price?: { amount: string; currency: string; period?: { value: number; unit: 'y' | 'm' }; premium?: boolean };
  /** The registry's words on a name that cannot be had, such as "Reserved". */
  reason?: string;
  /** Why it is neither `unregistered` nor `registered`. */
  error?: { type: string; message: string; retryable: boolean };
}

export interface SearchOptions {
  /** For the terms that are not whole names. */
  suffixes?: string | string[];
  /** Adds domain hacks such as `ne.at`, and tries a single whole name under the other suffixes too. */
  suggest?: boolean;
  /** Drops the names that have not been sent, and makes the iteration throw its reason. */
  signal?: AbortSignal;
}

/** Yields one result for each name, as soon as it is known. */
export type Search = (terms: string | string[], options?: SearchOptions) => AsyncIterableIterator<SearchResult>;

interface Timing {
  timeoutMs?: number;
  /** How long it has to itself before the next resolver starts. */
  delayMs?: number;
}

export interface Answer {
  availability: 'unregistered' | 'registered' | 'unsupported' | 'unknown';
  authoritative?: boolean;
  price?: SearchResult['price'];
}

export interface Resolver extends Timing {
  name: string;
  /** `unknown`, `unsupported` and a rejection leave the name to the other resolvers. */
  resolve: (domain: string, context: { signal: AbortSignal }) => Promise<Answer>;
}

type Service<Keys> = boolean | (Timing & Keys);
type Keyed = false | (Timing & { key: string | { env: string } | { file: string }; url?: string });

interface SearchedLogin {
  tlds: string | string[];
  environment?: 'production' | 'ote';
  allow?: string | string[];
  profile?: string;
  subProducts?: Record<string, string>;
  emoji?: boolean;
  maxCheckNames?: number;
  sessions?: number;
  pipeline?: number;
  commandTimeoutMs?: number;
  rateLimit?: { commands: number; perMs: number };
}

export interface SearchSetup extends Timing {
  /** From `connect` or `connectDirect`. Search sends it nothing but `checkDomain`, and does not close it. */
  client?: Pick<Caller, 'request'>;
  /** The logins by name, with these keys as the service's configuration has them. */
  registries?: Record<string, SearchedLogin>;
  /** Your own, for the names that no login serves. They are asked before the built-in ones. */
  resolvers?: Resolver[];
  suffixes?: string | string[];
  prices?: boolean;
  currency?: string;
  lane?: 'bulk' | 'normal';
  allowancePercent?: number;
  cacheMs?: number;
  cacheSize?: number;
  only?: string | string[];
  skip?: string | string[];
  burst?: boolean;
  concurrency?: number;
  doh?: Service<{ url?: string }>;
  rdap?: Service<{ bootstrapUrl?: string; servers?: Record<string, string> }>;
  fastly?: Keyed;
  domainr?: Keyed;
  whoisfreaks?: Keyed;
  whoisxml?: Keyed;
}
