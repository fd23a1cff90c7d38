// The status and WHOIS services. Each reader takes only the words that it knows for an answer.
import { foldName } from '../../epp/inputs/names';
import { isRecord, toList } from '../../util/values';
import type { Answer, Resolver } from '../public';
import { jsonIn, ServiceError, unreadable, type Web, withQuery } from './web';

interface Keyed {
  url: string;
  key: string;
}

const DOMAINR_TAKEN = new Set([
  ...['active', 'parked', 'marketed', 'priced', 'transferable', 'expiring', 'deleting'],
  ...['claimed', 'reserved', 'dpml', 'disallowed'],
]);

const free = (isFree: boolean): Answer => ({ availability: isFree ? 'unregistered' : 'registered' });

function service(
  web: Web,
  urlOf: (domain: string) => URL,
  read: (json: unknown, domain: string) => Answer | false,
  headers?: Record<string, string>,
) {
  const resolve: Resolver['resolve'] = async (domain, { signal }) => {
    const answer = read(jsonIn(await web.get(urlOf(domain), { accept: 'application/json', signal, headers })), domain);
    if (!answer) throw unreadable();
    return answer;
  };
  return resolve;
}

const entryFor = (domain: string, entries: unknown) =>
  toList(entries)
    .filter(isRecord)
    .find((entry) => typeof entry.domain === 'string' && foldName(entry.domain) === domain);

/** Fastly's Domain Research API, which succeeds Domainr's and has the same status words. */
export function fastly(web: Web, { url, key }: Keyed) {
  const urlOf = (domain: string) => withQuery(url, { domain });
  return service(web, urlOf, (json, domain) => readStatus(entryFor(domain, json)?.status), { 'fastly-key': key });
}

/** Deprecated by its owner, Fastly. */
export function domainr(web: Web, { url, key }: Keyed) {
  const urlOf = (domain: string) => withQuery(url, { domain, 'mashape-key': key });
  return service(web, urlOf, (json, domain) => readStatus(entryFor(domain, isRecord(json) && json.status)?.status));
}

function readStatus(status: unknown): Answer | false {
  if (typeof status !== 'string') return false;
  const words = status.split(' ');
  if (words.some((word) => DOMAINR_TAKEN.has(word))) return free(false);
  // `undelegated` alone says only that DNS does not have it.
  const isFree = words.includes('inactive') && words.every((word) => /^(undelegated|inactive|premium)$/.test(word));
  return isFree ? free(true) : { availability: 'unknown' };
}

export function whoisfreaks(web: Web, { url, key }: Keyed) {
  const urlOf = (domain: string) => withQuery(url, { domain, apiKey: key });
  return service(web, urlOf, (json, domain) => {
    const { domainAvailability: isFree, status } = entryFor(domain, json) ?? {};
    // It could not fetch the record, and says so beside a verdict that is then worthless.
    if (status === false) return { availability: 'unknown' };
    return typeof isFree === 'boolean' && free(isFree);
  });
}

/**
 * Unless told otherwise, WhoisXML charges the credits of its WHOIS API, not those of this one (`DA`). An account may have
 * either kind, so a refusal is followed by a try with the other, and the kind that worked is kept.
 */
export function whoisxml(web: Web, settings: Keyed): Resolver['resolve'] {
  const chosen = new URL(settings.url).searchParams.get('credits');
  if (chosen !== null) return whoisxmlWith(chosen, web, settings);
  let kinds = [whoisxmlWith('DA', web, settings), whoisxmlWith('WHOIS', web, settings)] as const;
  return async (domain, options) => {
    const [first, second] = kinds;
    try {
      return await first(domain, options);
    } catch (error) {
      if (!(error instanceof ServiceError && error.type === 'service-refused')) throw error;
      const answer = await second(domain, options);
      kinds = [second, first];
      return answer;
    }
  };
}

function whoisxmlWith(credits: string, web: Web, { url, key }: Keyed) {
  // By default it looks only in DNS.
  const urlOf = (domainName: string) =>
    withQuery(url, { domainName, apiKey: key, credits, mode: 'DNS_AND_WHOIS', outputFormat: 'JSON' });
  return service(web, urlOf, (json) => {
    const word = isRecord(json) && isRecord(json.DomainInfo) ? json.DomainInfo.domainAvailability : undefined;
    if (word === 'AVAILABLE' || word === 'UNAVAILABLE') return free(word === 'AVAILABLE');
    return word === 'UNDETERMINED' && { availability: 'unknown' };
  });
}
