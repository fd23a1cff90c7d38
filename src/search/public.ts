// The public types of search. See docs/reference/search.md.
import type { Caller } from '../client/caller';

export interface SearchResult {
  /** The name in lower case and A-labels, or the text as it was typed if it is not a valid name. */
  domain: string;
  availability: 'unregistered' | 'registered' | 'unsupported' | 'invalid' | 'unknown';
  /** Who answered: `registry`, `validator`, or the name of another resolver. */
  resolver: string;
  /** Whether the answer came from the registry itself. */
  authoritative: boolean;
  /** What the registry charges to register the name. */
  price?: { amount: string; currency: string; period?: { value: number; unit: 'y' | 'm' }; premium?: boolean };
  /** The registry's reason why the name is not available, such as "Reserved". */
  reason?: string;
  /** Why the result is neither `unregistered` nor `registered`. */
  error?: { type: string; message: string; retryable: boolean };
}

export interface SearchOptions {
  /** The suffixes to append to terms that are not whole names. */
  suffixes?: string | string[];
  /** Adds domain hacks such as `ne.at`, and tries a single whole name under the other suffixes too. */
  suggest?: boolean;
  /** Cancels the look-ups that have not been sent, and makes the iteration throw the abort reason. */
  signal?: AbortSignal;
}

/** Yields one result for each name, as soon as it is known. */
export type Search = (terms: string | string[], options?: SearchOptions) => AsyncIterableIterator<SearchResult>;

interface Timing {
  timeoutMs?: number;
  /** How long a resolver runs alone before the next one starts. */
  delayMs?: number;
}

export interface Answer {
  availability: 'unregistered' | 'registered' | 'unsupported' | 'unknown';
  authoritative?: boolean;
  price?: SearchResult['price'];
}

export interface Resolver extends Timing {
  name: string;
  /** If this answers `unknown` or `unsupported`, or rejects, the other resolvers decide. */
  resolve: (domain: string, context: { signal: AbortSignal }) => Promise<Answer>;
}

type Service<Keys> = boolean | (Timing & Keys);
type ServiceWithKey = false | (Timing & { key: string | { env: string } | { file: string }; url?: string });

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
  /** The logins by name. Their keys mean the same as in the service's configuration. */
  registries?: Record<string, SearchedLogin>;
  /** Your own resolvers, for names that no login serves. They are asked before the built-in ones. */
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
  fastly?: ServiceWithKey;
  domainr?: ServiceWithKey;
  whoisfreaks?: ServiceWithKey;
  whoisxml?: ServiceWithKey;
}
