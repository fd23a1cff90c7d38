import { isIPv6 } from 'node:net';
import type { SearchSettings } from '../../config/search';
import { Cache } from '../../search/cache';
import { SearchRefusal } from './search-refusal';

const MAX_TRACKED_CLIENTS = 100_000;
const RETRY_MS = 2000;
export const MAX_MESSAGE_BYTES = 64 * 1024;
/** Enough bytes for the longest domain name. */
const BYTES_PER_NAME = 256;

/** A token bucket for each client, which allows `limit` units in `perMs` milliseconds. */
class RateLimit {
  /** When each client's bucket is full again. The cache entry is no longer needed after that time. */
  private readonly refilledAt: Cache<number>;

  constructor(
    private readonly limit: number,
    private readonly unit: string,
    private readonly perMs: number,
  ) {
    this.refilledAt = new Cache(perMs, MAX_TRACKED_CLIENTS);
  }

  charge(client: string, count: number, now: number): void {
    const { limit, unit, perMs } = this;
    const refillMs = Math.max(0, (this.refilledAt.get(client) ?? 0) - now) + (Math.max(1, count) * perMs) / limit;
    if (refillMs > perMs) {
      const message = `A client may search for ${limit} ${unit} in ${perMs} ms`;
      throw new SearchRefusal('rate-limited', message, Math.ceil(refillMs - perMs));
    }
    this.refilledAt.set(client, now + refillMs);
  }
}

/** Enforces the search limits: each client's rate and open connections, and the total number of connections. */
export class ClientLimiter {
  private readonly names: RateLimit;
  private readonly text: RateLimit;
  private readonly connections = new Map<string, number>();
  private total = 0;

  constructor(private readonly limits: Pick<SearchSettings, 'perClient' | 'maxConnections'>) {
    const { names, perMs } = limits.perClient;
    this.names = new RateLimit(names, 'names', perMs);
    this.text = new RateLimit(Math.max(MAX_MESSAGE_BYTES, names * BYTES_PER_NAME), 'bytes of text', perMs);
  }

  /** Counts names against the client's rate limit. Over the limit, it throws a `SearchRefusal` and counts nothing. */
  charge(client: string, count: number, now = performance.now()): void {
    this.names.charge(client, count, now);
  }

  /**
   * Counts a query's bytes in the same way, before the query is parsed. Parsing takes CPU time from the process that
   * relays purchases, even if the query yields no names.
   */
  chargeText(client: string, bytes: number): void {
    this.text.charge(client, bytes, performance.now());
  }

  /** Counts an open connection and returns the function that releases it. Over a limit, it throws a `SearchRefusal`. */
  openConnection(client: string): () => void {
    const { perClient, maxConnections } = this.limits;
    if ((this.connections.get(client) ?? 0) >= perClient.connections)
      throw new SearchRefusal('rate-limited', `A client may have ${perClient.connections} searches open`, RETRY_MS);
    if (this.total >= maxConnections) throw new SearchRefusal('busy', 'Too many searches are open', RETRY_MS);
    this.count(client, 1);
    return () => this.count(client, -1);
  }

  private count(client: string, change: number): void {
    const open = (this.connections.get(client) ?? 0) + change;
    if (open > 0) this.connections.set(client, open);
    else this.connections.delete(client);
    this.total += change;
  }
}

/** Returns the key that identifies a client. IPv6 addresses are grouped by /64, because one subscriber has them all. */
export function clientKeyOf(address: string): string {
  const plain = address.replace(/^::ffff:(?=\d+\.)|%.*/gi, '');
  if (!isIPv6(plain)) return plain;
  const shortest = new URL(`http://[${plain}]`).hostname.slice(1, -1);
  const [before = [], after = []] = shortest.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...before, ...Array<string>(8 - before.length - after.length).fill('0'), ...after];
  return `${groups.slice(0, 4).join(':')}::/64`;
}
