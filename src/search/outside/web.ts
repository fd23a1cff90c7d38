import { DAY_MS } from '../../epp/response/dates';
import { isRecord } from '../../util/values';

const MOST_BYTES = 1024 * 1024;
const MOST_REDIRECTS = 3;
const REDIRECTS = [301, 302, 303, 307, 308];
const DEFAULT_REST_MS = 60_000;

/** Its message is ours alone. A URL may hold a key, and a service's own words may repeat it. */
export class ServiceError extends Error {
  constructor(
    readonly type: 'rate-limited' | 'service-unavailable' | 'service-refused' | 'bad-answer' | 'timed-out',
    message: string,
  ) {
    super(message);
  }
}

export interface Page {
  status: number;
  type: string;
  body: Buffer;
}

interface Wish {
  accept: string;
  signal: AbortSignal;
  /** The statuses that are answers, besides 200. */
  expected?: number[];
  followsRedirects?: boolean;
}

/** GET for the third parties. A server that asks for a rest gets it. */
export class Web {
  private readonly restingUntil = new Map<string, number>();

  async get(url: URL, wish: Wish, redirects = 0): Promise<Page> {
    if ((this.restingUntil.get(url.origin) ?? 0) > performance.now()) throw resting();
    const { status, headers, body } = await download(url, wish);
    if (status === 429 || (status === 503 && headers.has('retry-after'))) {
      this.restingUntil.set(url.origin, performance.now() + restMs(headers.get('retry-after')));
      throw resting();
    }
    if (wish.followsRedirects && REDIRECTS.includes(status)) {
      const next = URL.parse(headers.get('location') ?? '', url.href);
      const isSafe = next && (next.protocol === 'https:' || next.origin === url.origin);
      if (isSafe && redirects < MOST_REDIRECTS) return this.get(next, wish, redirects + 1);
      throw new ServiceError('bad-answer', 'it redirects too often, or away from https');
    }
    if (status === 200 || wish.expected?.includes(status))
      return { status, type: headers.get('content-type')?.toLowerCase() ?? '', body };
    throw new ServiceError(status >= 500 ? 'service-unavailable' : 'service-refused', `it answered HTTP ${status}`);
  }
}

export function jsonIn({ body }: Page): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    throw unreadable();
  }
}

export const unreadable = () => new ServiceError('bad-answer', 'its answer cannot be understood');

/** Appends to the path of a URL, whether or not that ends in a slash. */
export function under(base: string, path: string): URL {
  const url = new URL(base);
  url.pathname = `${url.pathname.replace(/\/$/, '')}/${path}`;
  return url;
}

export function withQuery(base: string, parameters: Record<string, string>): URL {
  const url = new URL(base);
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  return url;
}

const resting = () => new ServiceError('rate-limited', 'it has asked for fewer requests');

async function download(url: URL, { accept, signal }: Wish) {
  try {
    const response = await fetch(url, { headers: { accept, 'user-agent': 'eppq' }, redirect: 'manual', signal });
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      if ((bytes += chunk.length) > MOST_BYTES) throw new ServiceError('bad-answer', 'its answer is over 1 MiB');
      chunks.push(chunk);
    }
    return { status: response.status, headers: response.headers, body: Buffer.concat(chunks) };
  } catch (error) {
    if (error instanceof ServiceError) throw error;
    const code = isRecord(error) && isRecord(error.cause) ? error.cause.code : undefined;
    throw new ServiceError(
      'service-unavailable',
      `it cannot be reached${typeof code === 'string' ? ` (${code})` : ''}`,
    );
  }
}

/** `Retry-After` is a number of seconds, or a date. */
function restMs(header: string | null): number {
  const ms = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(ms) ? DEFAULT_REST_MS : Math.min(ms, DAY_MS);
}
