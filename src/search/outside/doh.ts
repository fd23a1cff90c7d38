import { decode, encode, RECURSION_DESIRED } from 'dns-packet';
import type { Resolver } from '../public';
import { ServiceError, unreadable, type Web, withQuery } from './web';

const RCODE_BITS = 0xf;
const [NO_ERROR, NO_SUCH_NAME] = [0, 3];

/** RFC 8484. Name servers show that a name is registered. Nothing in DNS shows that it is free: it may be on hold. */
export function doh(web: Web, url: string): Resolver['resolve'] {
  return async (domain, { signal }) => {
    // The id 0 lets HTTP caches share the answer.
    const query = encode({ type: 'query', id: 0, flags: RECURSION_DESIRED, questions: [{ type: 'NS', name: domain }] });
    const address = withQuery(url, { dns: query.toString('base64url') });
    const { body } = await web.get(address, { accept: 'application/dns-message', signal });
    const { type, flags = 0, questions = [], answers = [] } = read(body);
    const isOurs = ({ name }: { name: string }) => name.toLowerCase() === domain;
    const code = flags & RCODE_BITS;
    if (code !== NO_ERROR && code !== NO_SUCH_NAME)
      throw new ServiceError('service-unavailable', `it answered with the DNS error ${code}`);
    if (type !== 'response' || !questions.some(isOurs)) throw unreadable();
    // Some registries answer for every name, with an address or an alias.
    const isDelegated = code === NO_ERROR && answers.some((record) => record.type === 'NS' && isOurs(record));
    return { availability: isDelegated ? 'registered' : 'unknown' };
  };
}

function read(body: Buffer) {
  try {
    return decode(body);
  } catch {
    throw unreadable();
  }
}
