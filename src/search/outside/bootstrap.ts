import { DAY_MS } from '../../epp/response/dates';
import { isRecord, messageOf, toList } from '../../util/values';
import { pause } from '../../util/waiting';
import { jsonIn, ServiceError, unreadable, type Web } from './web';

const RETRY_MS = 10_000;

type Servers = Map<string, string>;

/** RFC 9224: the RDAP server of each suffix, fetched once a day. An old list is better than none. */
export class Bootstrap {
  private latest?: Promise<Servers>;
  private known?: Servers;
  private dueAt = 0;

  constructor(
    private readonly web: Web,
    private readonly url: string,
    private readonly timeoutMs: number,
    private readonly closing: AbortSignal,
  ) {}

  servers(): Promise<Servers> {
    if (!this.latest || performance.now() >= this.dueAt) this.latest = this.renew();
    return this.known ? Promise.resolve(this.known) : this.latest;
  }

  /** Many lookups wait for it, so none of their signals may end it. */
  private async renew(): Promise<Servers> {
    this.dueAt = performance.now() + DAY_MS;
    const limit = new AbortController();
    void pause(this.timeoutMs, this.closing, limit.signal).then(() => limit.abort());
    try {
      const wish = { accept: 'application/json', signal: limit.signal, followsRedirects: true };
      return (this.known = serversIn(jsonIn(await this.web.get(new URL(this.url), wish))));
    } catch (error) {
      this.dueAt = performance.now() + RETRY_MS;
      if (this.known) return this.known;
      throw new ServiceError('service-unavailable', `there is no bootstrap file: ${messageOf(error)}`);
    } finally {
      limit.abort();
    }
  }
}

export function serversIn(file: unknown): Servers {
  if (!isRecord(file) || !Array.isArray(file.services)) throw unreadable();
  const texts = (list: unknown) => toList(list).filter((item) => typeof item === 'string');
  const entries = file.services.flatMap((service: unknown) => {
    const [suffixes, addresses] = toList(service);
    const urls = texts(addresses).filter((url) => /^https?:/.test(url) && URL.canParse(url));
    const url = urls.find((one) => one.startsWith('https:')) ?? urls[0];
    return url === undefined ? [] : texts(suffixes).map((suffix) => [suffix.toLowerCase(), url] as const);
  });
  return new Map(entries);
}
