import { foldName } from '../../epp/inputs/names';
import { isRecord } from '../../util/values';
import type { Resolver } from '../public';
import { endingsOf } from '../suffixes';
import type { Bootstrap } from './bootstrap';
import { jsonIn, under, unreadable, type Web } from './web';

const NOT_FOUND = 404;

/** RFC 9082. A reserved or blocked name has no record either, so "not found" is not authoritative. */
export function rdap(web: Web, bootstrap: Bootstrap, overrides: Record<string, string>): Resolver['resolve'] {
  const own = new Map(Object.entries(overrides));
  return async (domain, { signal }) => {
    const server = longestMatch(own, domain) ?? longestMatch(await bootstrap.servers(), domain);
    if (server === undefined) return { availability: 'unsupported' };
    const wish = { accept: 'application/rdap+json', signal, expected: [NOT_FOUND], followsRedirects: true };
    const page = await web.get(under(server, `domain/${domain}`), wish);
    // A web server's own page means that the address is wrong, and would make every name look free.
    if (page.type.includes('html')) throw unreadable();
    if (page.status === NOT_FOUND) return { availability: 'unregistered' };
    const record = jsonIn(page);
    if (!isRecord(record) || record.objectClassName !== 'domain') throw unreadable();
    const name = record.ldhName ?? record.unicodeName;
    if (typeof name === 'string' && foldName(name) !== domain) throw unreadable();
    return { availability: 'registered', authoritative: true };
  };
}

/** The empty entry is the root. */
function longestMatch(servers: Map<string, string>, domain: string): string | undefined {
  return [...endingsOf(domain), ''].map((ending) => servers.get(ending)).find(Boolean);
}
