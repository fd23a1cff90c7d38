import type { IncomingHttpHeaders } from 'node:http';
import type { HttpSettings } from '../../config/http';
import type { SearchSettings } from '../../config/search';
import { AvailabilityFinder, type FinderOptions } from '../../search/availability-finder';
import type { SearchResult } from '../../search/public';
import type { Log } from '../../util/log';
import { sharedAbortController } from '../../util/signals';
import { createAccessCheck, type Denial, isFromAnotherSite } from '../access';
import { ClientLimiter } from './client-limiter';

/** The same failure is logged at most once in this time. */
const REPEAT_WARNING_AFTER_MS = 60_000;

export interface SearchServiceOptions extends FinderOptions {
  settings: SearchSettings;
  http: HttpSettings;
}

/**
 * The finder, limits and access check of the gateway's search. It is replaced when the search configuration changes.
 */
export class SearchService {
  readonly settings: SearchSettings;
  readonly finder: AvailabilityFinder;
  readonly clients: ClientLimiter;
  readonly checkAccess: ReturnType<typeof createSearchAccessCheck>;
  private readonly closing = sharedAbortController();

  constructor(options: SearchServiceOptions, log: Log) {
    this.settings = options.settings;
    this.finder = new AvailabilityFinder(options);
    this.clients = new ClientLimiter(options.settings);
    this.checkAccess = createSearchAccessCheck(options.http, options.settings);

    const nextWarningAt = new Map<string, number>();
    this.finder.on('failed', ({ domain, resolver, error }) => {
      if (this.closed.aborted) return;
      const details = { resolver, registry: this.finder.loginFor(domain), error: error?.type };
      const key = JSON.stringify(details);
      if (error?.type === 'inconclusive' || (nextWarningAt.get(key) ?? 0) > performance.now()) return;
      nextWarningAt.set(key, performance.now() + REPEAT_WARNING_AFTER_MS);
      log.warn({ ...details, reason: error?.message }, 'Search got no answer');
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

/**
 * Replaces a login's error message before a caller sees it, because the message can name logins, hosts and the broker.
 */
export function hideErrorDetails(result: SearchResult): SearchResult {
  const { resolver, error, availability } = result;
  if (!error || resolver !== 'registry') return result;
  const message = availability === 'invalid' ? 'The registry does not accept this name' : 'The registry gave no answer';
  return { ...result, error: { ...error, message } };
}

/** Replaces the gateway's message, which would advise giving a shop a token that can also buy and delete domains. */
const NEEDS_TOKEN = 'Send one of search.tokens as "Authorization: Bearer …". The page needs search.public';

/**
 * Creates the access check for the search routes. Anyone who may send commands may search, and the `search` settings
 * admit further callers to these routes only.
 */
function createSearchAccessCheck(http: HttpSettings, search: SearchSettings) {
  const checkAccess = createAccessCheck({ ...http, tokens: [...http.tokens, ...search.tokens] });
  return (address: string, headers: IncomingHttpHeaders, isPage: boolean): Denial | undefined => {
    const { origin = '', host, authorization } = headers;
    // Following a link from another site may open the page, because that site cannot read it.
    const isAllowedSite = search.origins.includes(origin) || (isPage && headers['sec-fetch-dest'] === 'document');
    if (!isAllowedSite && isFromAnotherSite(headers))
      return { status: 403, message: 'This site is not in search.origins' };
    const denial = search.public ? undefined : checkAccess(address, { host, authorization });
    return denial?.status === 401 ? { ...denial, message: NEEDS_TOKEN } : denial;
  };
}
