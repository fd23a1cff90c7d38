import { EventEmitter } from 'node:events';
import type { Caller } from '../client/caller';
import type { LookupSettings, SearchLogin } from '../config/search';
import { hasSymbols, isMalformedIdn } from '../epp/inputs/idn';
import { normaliseName } from '../epp/inputs/names';
import { sharedAbort } from '../util/signals';
import { unique } from '../util/values';
import { Cache } from './cache';
import { builtInResolvers } from './outside/built-in';
import { OutsideSource } from './outside/outside-source';
import type { Resolver, SearchResult } from './public';
import { REGISTRY } from './registry/check';
import { LoginSource } from './registry/login-source';
import { isDefinite, permanentError, type Lookup, settled, type Source, undecided } from './result';
import { endingsOf, Suffixes } from './suffixes';
import { type Plan, planOf, type Query } from './terms';

/** For the library and the command line. The gateway has its own limit. */
const MAX_NAMES = 10_000;
const NOT_A_NAME = 'A name has letters, digits and inner hyphens: at most 63 in a label, and 253 in all';

export interface FinderOptions {
  settings: LookupSettings;
  logins: SearchLogin[];
  request: Caller['request'];
  resolvers?: Resolver[];
}

type Listener = (result: SearchResult) => void;

/** Finds who can answer for a name, and asks them once, however many searches want it. */
export class Finder extends EventEmitter<{ failed: [result: SearchResult] }> {
  /** For a search that names none. */
  readonly suffixes: string[];
  private readonly known: Suffixes;
  /** By suffix. `undefined` where a login has the suffix but may not be asked. */
  private readonly logins = new Map<string, { name: string; source: Source; sellsEmoji: boolean } | undefined>();
  private readonly outside?: Source;
  private readonly cache: Cache<SearchResult>;
  private readonly flights = new Map<string, { lookup: Lookup; listeners: Set<Listener> }>();
  private readonly closing = sharedAbort();

  constructor({ settings, logins: all, request, resolvers = [] }: FinderOptions) {
    super();
    const { signal } = this.closing;
    const isChosen = (name: string) => (settings.only?.includes(name) ?? true) && !settings.skip.includes(name);
    // A test registry knows nothing of what can be sold, so its answers must not stand among real ones.
    const isLive = all.some(({ isTest, mayCheck, tlds }) => !isTest && mayCheck && tlds.length > 0);
    const logins = all.filter(({ isTest }) => !(isLive && isTest));
    // The first login with a suffix gets it.
    for (const login of isChosen(REGISTRY) ? logins : []) {
      const source = login.mayCheck && new LoginSource(login, request, settings, signal);
      for (const suffix of login.tlds)
        this.logins.set(
          suffix,
          this.logins.get(suffix) ?? (source ? { name: login.name, source, sellsEmoji: login.sellsEmoji } : undefined),
        );
    }
    const chosen = [...resolvers, ...builtInResolvers(settings, signal)].filter(({ name }) => isChosen(name));
    if (chosen.length > 0) this.outside = new OutsideSource(chosen, settings, signal);
    this.suffixes = unique(settings.suffixes ?? logins.flatMap(({ tlds, mayCheck }) => (mayCheck ? tlds : [])));
    const overridden = Object.keys(settings.rdap?.servers ?? {});
    this.known = new Suffixes([...this.suffixes, ...logins.flatMap(({ tlds }) => tlds), ...overridden]);
    this.cache = new Cache(settings.cacheMs, settings.cacheSize);
  }

  plan(query: Query, maxNames = MAX_NAMES): Plan {
    return planOf(query, { known: this.known, defaults: this.suffixes, maxNames });
  }

  loginFor(domain: string): string | undefined {
    return this.logins.get(this.servedSuffixOf(domain) ?? '')?.name;
  }

  /** Calls the listener once, and never at once. The function that it returns says that the name is not wanted. */
  watch(domain: string, client: unknown, listener: Listener): () => void {
    const { lookup, listeners } = this.flights.get(domain) ?? this.launch(domain, client);
    listeners.add(listener);
    return () => {
      if (listeners.delete(listener) && listeners.size === 0 && lookup.withdraw()) this.flights.delete(domain);
    };
  }

  /** Whatever is still wanted ends as `unknown`. */
  close(): void {
    this.closing.abort('search is stopping');
  }

  private launch(domain: string, client: unknown) {
    const cached = this.cache.get(domain);
    const listeners = new Set<Listener>();
    const lookup = cached ? settled(cached) : this.lookUp(domain, client, () => listeners.size > 0);
    const flight = { lookup, listeners };
    this.flights.set(domain, flight);
    void lookup.result.then((result) => {
      if (this.flights.get(domain) !== flight) return;
      this.flights.delete(domain);
      if (!cached && isDefinite(result)) this.cache.set(domain, result);
      if (result.availability === 'unknown') this.emit('failed', result);
      const waiting = [...listeners];
      listeners.clear();
      for (const listener of waiting) listener(result);
    });
    return flight;
  }

  private lookUp(domain: string, client: unknown, isWanted: () => boolean): Lookup {
    const decline = (availability: 'invalid' | 'unsupported', message: string) => {
      const error = permanentError(availability === 'invalid' ? 'invalid-name' : availability, message);
      return settled(undecided(domain, 'validator', error, availability));
    };
    if (normaliseName(domain) !== domain) return decline('invalid', NOT_A_NAME);
    // No resolver has a record of it, so it would look free.
    if (isMalformedIdn(domain)) return decline('invalid', 'This is no valid internationalised name');
    if (this.known.of(domain) === undefined) return decline('unsupported', 'This suffix is not known');
    const registrable = this.known.domainOf(domain);
    if (registrable === undefined) return decline('invalid', 'This is a suffix, and not a name under one');
    if (registrable !== domain) return decline('invalid', `This lies under the name ${registrable}`);

    const served = this.servedSuffixOf(domain);
    // The login would refuse the whole check for this name, and to a resolver it would look free.
    if (hasSymbols(domain) && !this.logins.get(served ?? '')?.sellsEmoji)
      return decline('invalid', 'No login sells names with emoji or other symbols under this suffix');
    // What a login serves is not told to third parties, even while that login cannot answer.
    const source = served === undefined ? this.outside : this.logins.get(served)?.source;
    return (
      source?.lookUp(domain, client, isWanted) ??
      decline('unsupported', 'No login or resolver may be asked for this suffix')
    );
  }

  private servedSuffixOf(domain: string): string | undefined {
    return endingsOf(domain).find((ending) => this.logins.has(ending));
  }
}
