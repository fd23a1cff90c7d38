import { EventEmitter } from 'node:events';
import type { Caller } from '../client/caller';
import type { LookupSettings, SearchLogin } from '../config/search';
import { hasSymbols, isMalformedIdn } from '../epp/inputs/idn';
import { normaliseName } from '../epp/inputs/names';
import { sharedAbortController } from '../util/signals';
import { unique } from '../util/values';
import { Cache } from './cache';
import type { Resolver, SearchResult } from './public';
import { REGISTRY } from './registry/check';
import { LoginSource } from './registry/login-source';
import { completedLookup, errorResult, isDefinite, type Lookup, permanentError, type Source } from './result';
import { nameAndParents, Suffixes } from './suffixes';
import { planSearch, type Query, type SearchPlan } from './terms';
import { builtInResolvers } from './third-party/built-in';
import { ThirdPartySource } from './third-party/third-party-source';

/** The limit for the library and the command line. The gateway passes its own limit. */
const MAX_NAMES = 10_000;
const INVALID_NAME =
  'A name may contain letters, digits and inner hyphens, with at most 63 characters in a label and 253 in all';

export interface FinderOptions {
  settings: LookupSettings;
  logins: SearchLogin[];
  request: Caller['request'];
  resolvers?: Resolver[];
}

type Listener = (result: SearchResult) => void;

/**
 * Routes each name to the login that serves its suffix, or else to the third-party resolvers. Concurrent searches for a
 * name share one look-up, and definite results are cached.
 */
export class AvailabilityFinder extends EventEmitter<{ failed: [result: SearchResult] }> {
  /** The default suffixes, for a search that does not give any. */
  readonly suffixes: string[];
  private readonly known: Suffixes;
  /** The login for each suffix. The value is `undefined` if a login serves the suffix but may not send checks. */
  private readonly logins = new Map<string, { name: string; source: Source; sellsEmoji: boolean } | undefined>();
  private readonly thirdParties?: Source;
  private readonly cache: Cache<SearchResult>;
  private readonly activeLookups = new Map<string, { lookup: Lookup; listeners: Set<Listener> }>();
  private readonly closing = sharedAbortController();

  constructor({ settings, logins: allLogins, request, resolvers = [] }: FinderOptions) {
    super();
    const { signal } = this.closing;
    const isEnabled = (name: string) => (settings.only?.includes(name) ?? true) && !settings.skip.includes(name);
    // An OT&E registry does not know what is really available, so it is ignored when there is a production login.
    const hasProductionLogin = allLogins.some(({ isTest, mayCheck, tlds }) => !isTest && mayCheck && tlds.length > 0);
    const logins = allLogins.filter(({ isTest }) => !(hasProductionLogin && isTest));
    // If several logins list a suffix, the first one that may send checks serves it.
    for (const login of isEnabled(REGISTRY) ? logins : []) {
      const source = login.mayCheck && new LoginSource(login, request, settings, signal);
      for (const suffix of login.tlds)
        this.logins.set(
          suffix,
          this.logins.get(suffix) ?? (source ? { name: login.name, source, sellsEmoji: login.sellsEmoji } : undefined),
        );
    }
    const enabled = [...resolvers, ...builtInResolvers(settings, signal)].filter(({ name }) => isEnabled(name));
    if (enabled.length > 0) this.thirdParties = new ThirdPartySource(enabled, settings, signal);
    this.suffixes = unique(settings.suffixes ?? logins.flatMap(({ tlds, mayCheck }) => (mayCheck ? tlds : [])));
    const overridden = Object.keys(settings.rdap?.servers ?? {});
    this.known = new Suffixes([...this.suffixes, ...logins.flatMap(({ tlds }) => tlds), ...overridden]);
    this.cache = new Cache(settings.cacheMs, settings.cacheSize);
  }

  plan(query: Query, maxNames = MAX_NAMES): SearchPlan {
    return planSearch(query, { known: this.known, defaults: this.suffixes, maxNames });
  }

  loginFor(domain: string): string | undefined {
    return this.logins.get(this.servedSuffixOf(domain) ?? '')?.name;
  }

  /**
   * Looks up a name and calls the listener once, always asynchronously. Returns a function that removes the listener.
   * When the last listener has gone, the look-up is withdrawn if possible.
   */
  watch(domain: string, client: unknown, listener: Listener): () => void {
    const { lookup, listeners } = this.activeLookups.get(domain) ?? this.startLookup(domain, client);
    listeners.add(listener);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0 && lookup.withdraw()) this.activeLookups.delete(domain);
    };
  }

  /** Stops searching. Look-ups that are still pending end as `unknown`. */
  close(): void {
    this.closing.abort('search is stopping');
  }

  private startLookup(domain: string, client: unknown) {
    const cached = this.cache.get(domain);
    const listeners = new Set<Listener>();
    const lookup = cached ? completedLookup(cached) : this.lookUp(domain, client, () => listeners.size > 0);
    const entry = { lookup, listeners };
    this.activeLookups.set(domain, entry);
    void lookup.result.then((result) => {
      if (this.activeLookups.get(domain) !== entry) return;
      this.activeLookups.delete(domain);
      if (!cached && isDefinite(result)) this.cache.set(domain, result);
      if (result.availability === 'unknown') this.emit('failed', result);
      const waiting = [...listeners];
      listeners.clear();
      for (const listener of waiting) listener(result);
    });
    return entry;
  }

  private lookUp(domain: string, client: unknown, isWanted: () => boolean): Lookup {
    const decline = (availability: 'invalid' | 'unsupported', message: string) => {
      const error = permanentError(availability === 'invalid' ? 'invalid-name' : availability, message);
      return completedLookup(errorResult(domain, 'validator', error, availability));
    };
    if (normaliseName(domain) !== domain) return decline('invalid', INVALID_NAME);
    // No resolver has a record of a malformed name, so the name would appear to be available.
    if (isMalformedIdn(domain)) return decline('invalid', 'This is not a valid internationalised name');
    if (this.known.suffixOf(domain) === undefined) return decline('unsupported', 'This suffix is not known');
    const registrable = this.known.domainOf(domain);
    if (registrable === undefined) return decline('invalid', 'This is a suffix, not a domain name');
    if (registrable !== domain) return decline('invalid', `This is a subdomain of ${registrable}`);

    const servedSuffix = this.servedSuffixOf(domain);
    // The login would refuse a whole check that contains this name, and a resolver would report it as available.
    if (hasSymbols(domain) && !this.logins.get(servedSuffix ?? '')?.sellsEmoji)
      return decline('invalid', 'No login sells names with emoji or other symbols under this suffix');
    // A name under a login's suffix is never disclosed to third parties, even while that login cannot answer.
    const source = servedSuffix === undefined ? this.thirdParties : this.logins.get(servedSuffix)?.source;
    return (
      source?.lookUp(domain, client, isWanted) ??
      decline('unsupported', 'No login or resolver is enabled for this suffix')
    );
  }

  private servedSuffixOf(domain: string): string | undefined {
    return nameAndParents(domain).find((suffix) => this.logins.has(suffix));
  }
}
