import { foldName } from '../../epp/inputs/names';
import { isRecord } from '../../util/values';
import type { Resolver } from '../public';
import { endingsOf, Suffixes } from '../suffixes';
import type { Bootstrap } from './bootstrap';
import { jsonIn, type Page, under, unreadable, type Web } from './web';

const NOT_FOUND = 404;
const RDAP_JSON = 'application/rdap+json';
const ICANN = new Suffixes([]);

/** RFC 9082. A reserved or blocked name has no record either, so "not found" is not authoritative. */
export function rdap(web: Web, bootstrap: Bootstrap, overrides: Record<string, string>): Resolver['resolve'] {
  const own = new Map(Object.entries(overrides));
  return async (domain, { signal }) => {
    const server = longestMatch(own, domain) ?? longestMatch(await bootstrap.servers(), domain);
    if (server === undefined) return { availability: 'unsupported' };
    const wish = { accept: RDAP_JSON, signal, expected: [NOT_FOUND], followsRedirects: true };
    const page = await web.get(under(server, `domain/${domain}`), wish);
    if (page.status === NOT_FOUND) {
      if (isFromRdap(page)) return { availability: 'unregistered' };
      throw unreadable();
    }
    const record = jsonIn(page);
    if (!isRecord(record) || record.objectClassName !== 'domain') throw unreadable();
    const name = record.ldhName ?? record.unicodeName;
    if (typeof name === 'string' && foldName(name) !== domain) throw unreadable();
    return { availability: 'registered', authoritative: true };
  };
}

/** A web server's own "not found" means that the address is wrong, and would make every name look free. */
function isFromRdap(page: Page): boolean {
  if (page.type.includes('html')) return false;
  if (page.body.length === 0 || page.type.startsWith(RDAP_JSON)) return true;
  const error = jsonIn(page);
  return isRecord(error) && Number(error.errorCode) === NOT_FOUND;
}

/** The empty entry is the root. */
function longestMatch(servers: Map<string, string>, domain: string): string | undefined {
  const [, suffix = '', ...shorter] = [...endingsOf(domain), ''];
  // The server of `com` has no record of any name under `uk.com`, which is somebody's domain.
  const isSold = ICANN.domainOf(suffix) !== undefined;
  return [suffix, ...(isSold ? [] : shorter)].map((ending) => servers.get(ending)).find(Boolean);
}
