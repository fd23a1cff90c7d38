import type { IncomingHttpHeaders } from 'node:http';
import type { HttpSettings } from '../../config/http';
import type { SearchSettings } from '../../config/search';
import { type Denial, accessCheckFor, isFromAnotherSite } from '../access';

/** The gateway's own words would have a shop hold a token that can buy and delete. */
const NEEDS_TOKEN = 'Send one of search.tokens as "Authorization: Bearer …". The page needs search.public';

/** Whoever may give commands may search. `search` lets in more callers, and only here. */
export function searchAccessCheckFor(http: HttpSettings, search: SearchSettings) {
  const doorman = accessCheckFor({ ...http, tokens: [...http.tokens, ...search.tokens] });
  return (address: string, headers: IncomingHttpHeaders, isPage: boolean): Denial | undefined => {
    const { origin = '', host, authorization } = headers;
    // A link from another site opens the page, which that site cannot read.
    const isInvited = search.origins.includes(origin) || (isPage && headers['sec-fetch-dest'] === 'document');
    if (!isInvited && isFromAnotherSite(headers)) return { status: 403, message: 'This site is not in search.origins' };
    const denial = search.public ? undefined : doorman(address, { host, authorization });
    return denial?.status === 401 ? { ...denial, message: NEEDS_TOKEN } : denial;
  };
}
