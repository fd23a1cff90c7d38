import type { LookupSettings } from '../../config/search';
import { sharedAbort } from '../../util/signals';
import { messageOf, present } from '../../util/values';
import { pause, unlessAborted, within } from '../../util/waiting';
import type { Resolver, SearchResult } from '../public';
import { isDefinite, permanentError, retryableError, undecided } from '../result';
import { ServiceError } from './web';

type Timing = Pick<LookupSettings, 'burst' | 'delayMs' | 'timeoutMs'>;

const INCONCLUSIVE = 'inconclusive';

/**
 * Starts each resolver when the one before has had its delay or has given up. The first definite answer ends the rest,
 * and so does `ending`, which this aborts.
 */
export async function race(domain: string, resolvers: Resolver[], timing: Timing, ending: AbortController) {
  const { signal } = ending;
  const attempts: Promise<SearchResult>[] = [];
  let winner: SearchResult | undefined;
  const finish = (result: SearchResult) => {
    if (!isDefinite(result)) return result;
    winner ??= result;
    ending.abort();
    return result;
  };
  for (const resolver of resolvers) {
    if (signal.aborted) break;
    const attempt = ask(resolver, domain, resolver.timeoutMs ?? timing.timeoutMs, signal).then(finish);
    attempts.push(attempt);
    if (!timing.burst) await Promise.race([attempt, pause(resolver.delayMs ?? timing.delayMs, signal)]);
  }
  const results = await Promise.all(attempts);
  ending.abort();
  return winner ?? mostTelling(results) ?? undecided(domain, 'validator', retryableError('busy', 'Search is stopping'));
}

/** A failure says most, since it can be mended; then a resolver that at least serves the suffix. */
function mostTelling(results: SearchResult[]): SearchResult | undefined {
  const unknown = results.filter(({ availability }) => availability === 'unknown');
  return unknown.find(({ error }) => error?.type !== INCONCLUSIVE) ?? unknown.at(-1) ?? results.at(-1);
}

async function ask(resolver: Resolver, domain: string, timeoutMs: number, ending: AbortSignal): Promise<SearchResult> {
  const { name } = resolver;
  const own = sharedAbort();
  try {
    const answer = await within(timeoutMs, unlessAborted(resolver.resolve(domain, { signal: own.signal }), ending));
    if (!answer) throw new ServiceError('timed-out', `no answer came within ${timeoutMs} ms`);
    const { availability, authoritative = false, price } = answer;
    if (isDefinite(answer)) return present({ domain, availability, resolver: name, authoritative, price });
    return availability === 'unsupported'
      ? undecided(domain, name, permanentError('unsupported', `${name} does not serve this suffix`), availability)
      : undecided(domain, name, permanentError(INCONCLUSIVE, `${name} cannot tell whether this name is free`));
  } catch (error) {
    const type = error instanceof ServiceError ? error.type : 'service-unavailable';
    const failure = type === 'service-refused' ? permanentError : retryableError;
    return undecided(domain, name, failure(type, `${name} failed: ${messageOf(error)}`));
  } finally {
    own.abort();
  }
}
