import type { HttpSettings } from '../../config/http';
import type { SearchSettings } from '../../config/search';
import { Finder, type FinderOptions } from '../../search/finder';
import type { SearchResult } from '../../search/public';
import type { Log } from '../../util/log';
import { sharedAbort } from '../../util/signals';
import { searchAccessCheckFor } from './access';
import { ClientLimiter } from './client-limiter';

const QUIET_MS = 60_000;

export interface SearchServiceOptions extends FinderOptions {
  settings: SearchSettings;
  http: HttpSettings;
}

/** Search on the gateway under one configuration. */
export class SearchService {
  readonly settings: SearchSettings;
  readonly finder: Finder;
  readonly clients: ClientLimiter;
  readonly doorman: ReturnType<typeof searchAccessCheckFor>;
  private readonly closing = sharedAbort();

  constructor(grounds: SearchServiceOptions, log: Log) {
    this.settings = grounds.settings;
    this.finder = new Finder(grounds);
    this.clients = new ClientLimiter(grounds.settings);
    this.doorman = searchAccessCheckFor(grounds.http, grounds.settings);

    const quietUntil = new Map<string, number>();
    this.finder.on('failed', ({ domain, resolver, error }) => {
      if (this.closed.aborted) return;
      const facts = { resolver, registry: this.finder.loginFor(domain), error: error?.type };
      const key = JSON.stringify(facts);
      if (error?.type === 'inconclusive' || (quietUntil.get(key) ?? 0) > performance.now()) return;
      quietUntil.set(key, performance.now() + QUIET_MS);
      log.warn({ ...facts, reason: error?.message }, 'Search got no answer');
    });
  }

  get closed(): AbortSignal {
    return this.closing.signal;
  }

  close(): void {
    this.closing.abort();
    this.finder.close();
  }
}

/** Why a login failed is for the log: it can name logins, hosts and the broker. */
export function forCallers(result: SearchResult): SearchResult {
  const { resolver, error, availability } = result;
  if (!error || resolver !== 'registry') return result;
  const message = availability === 'invalid' ? 'The registry does not take this name' : 'The registry gave no answer';
  return { ...result, error: { ...error, message } };
}
