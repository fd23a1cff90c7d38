import { isIPv6 } from 'node:net';
import type { SearchSettings } from '../../config/search';
import { Cache } from '../../search/cache';
import { Refusal } from './refusal';

const MAX_REMEMBERED = 100_000;
const RETRY_MS = 2000;
export const MAX_MESSAGE_BYTES = 64 * 1024;
/** Room for the longest name. */
const BYTES_PER_NAME = 256;

/** Lets each client spend so much in a period. */
class Rate {
  /** When a client's allowance is whole again. It is forgotten by then. */
  private readonly wholeAt: Cache<number>;

  constructor(
    private readonly most: number,
    private readonly unit: string,
    private readonly perMs: number,
  ) {
    this.wholeAt = new Cache(perMs, MAX_REMEMBERED);
  }

  charge(client: string, count: number, now: number): void {
    const { most, unit, perMs } = this;
    const owedMs = Math.max(0, (this.wholeAt.get(client) ?? 0) - now) + (Math.max(1, count) * perMs) / most;
    if (owedMs > perMs) {
      const message = `A client may search for ${most} ${unit} in ${perMs} ms`;
      throw new Refusal('rate-limited', message, Math.ceil(owedMs - perMs));
    }
    this.wholeAt.set(client, now + owedMs);
  }
}

/** Holds each client to its rates, and all of them to their numbers of connections. */
export class ClientLimiter {
  private readonly names: Rate;
  private readonly text: Rate;
  private readonly connections = new Map<string, number>();
  private total = 0;

  constructor(private readonly limits: Pick<SearchSettings, 'perClient' | 'maxConnections'>) {
    const { names, perMs } = limits.perClient;
    this.names = new Rate(names, 'names', perMs);
    this.text = new Rate(Math.max(MAX_MESSAGE_BYTES, names * BYTES_PER_NAME), 'bytes of text', perMs);
  }

  /** Throws a `Refusal`, and then takes nothing. */
  charge(client: string, count: number, now = performance.now()): void {
    this.names.charge(client, count, now);
  }

  /** Likewise, before a query is read: that takes time from purchases even if it then yields no name. */
  chargeText(client: string, bytes: number): void {
    this.text.charge(client, bytes, performance.now());
  }

  /** Returns what gives the place back, or throws a `Refusal`. */
  enter(client: string): () => void {
    const { perClient, maxConnections } = this.limits;
    if ((this.connections.get(client) ?? 0) >= perClient.connections)
      throw new Refusal('rate-limited', `A client may have ${perClient.connections} searches open`, RETRY_MS);
    if (this.total >= maxConnections) throw new Refusal('busy', 'Too many searches are open', RETRY_MS);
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

/** One subscriber has a whole /64 of IPv6 addresses. */
export function clientAt(address: string): string {
  const plain = address.replace(/^::ffff:(?=\d+\.)|%.*/gi, '');
  if (!isIPv6(plain)) return plain;
  const shortest = new URL(`http://[${plain}]`).hostname.slice(1, -1);
  const [before = [], after = []] = shortest.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...before, ...Array<string>(8 - before.length - after.length).fill('0'), ...after];
  return `${groups.slice(0, 4).join(':')}::/64`;
}
