// The status and WHOIS services. Each reader takes only the words that it knows for an answer.
import { foldName } from '../../epp/inputs/names';
import { isRecord, toList } from '../../util/values';
import type { Answer, Resolver } from '../public';
import { jsonIn, unreadable, type Web, withQuery } from './web';

interface Keyed {
  url: string;
  key: string;
}

const DOMAINR_TAKEN = new Set([
  ...['active', 'parked', 'marketed', 'priced', 'transferable', 'expiring', 'deleting'],
  ...['claimed', 'reserved', 'dpml', 'disallowed'],
]);

const free = (isFree: boolean): Answer => ({ availability: isFree ? 'unregistered' : 'registered' });

function service(web: Web, urlOf: (domain: string) => URL, read: (json: unknown, domain: string) => Answer | false) {
  const resolve: Resolver['resolve'] = async (domain, { signal }) => {
    const answer = read(jsonIn(await web.get(urlOf(domain), { accept: 'application/json', signal })), domain);
    if (!answer) throw unreadable();
    return answer;
  };
  return resolve;
}

const entryFor = (domain: string, entries: unknown) =>
  toList(entries)
    .filter(isRecord)
    .find((entry) => typeof entry.domain === 'string' && foldName(entry.domain) === domain);

export function domainr(web: Web, { url, key }: Keyed) {
  const urlOf = (domain: string) => withQuery(url, { domain, 'mashape-key': key });
  return service(web, urlOf, (json, domain) => {
    const status = entryFor(domain, isRecord(json) && json.status)?.status;
    if (typeof status !== 'string') return false;
    const words = status.split(' ');
    if (words.some((word) => DOMAINR_TAKEN.has(word))) return free(false);
    // `undelegated` alone says only that DNS does not have it.
    const isFree = words.includes('inactive') && words.every((word) => /^(undelegated|inactive|premium)$/.test(word));
    return isFree ? free(true) : { availability: 'unknown' };
  });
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

export function whoisxml(web: Web, { url, key }: Keyed) {
  // By default it looks only in DNS.
  const urlOf = (domainName: string) =>
    withQuery(url, { domainName, apiKey: key, mode: 'DNS_AND_WHOIS', outputFormat: 'JSON' });
  return service(web, urlOf, (json) => {
    const word = isRecord(json) && isRecord(json.DomainInfo) ? json.DomainInfo.domainAvailability : undefined;
    if (word === 'AVAILABLE' || word === 'UNAVAILABLE') return free(word === 'AVAILABLE');
    return word === 'UNDETERMINED' && { availability: 'unknown' };
  });
}
