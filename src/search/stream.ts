import { deferred } from '../util/waiting';
import type { AvailabilityFinder } from './availability-finder';
import type { SearchResult } from './public';

interface StreamOptions {
  signal?: AbortSignal;
  /** Identifies the client for fair queueing. Searches with the same value share one place in the rotation. */
  client?: unknown;
}

/** Yields one result for each name, as each arrives. Ending the loop early cancels the look-ups not yet sent. */
export async function* streamResults(
  finder: AvailabilityFinder,
  names: string[],
  { signal, client = names }: StreamOptions = {},
) {
  signal?.throwIfAborted();
  const results: SearchResult[] = [];
  let nextResult = deferred();
  const watches = names.map((name) =>
    finder.watch(name, client, (result) => {
      results.push(result);
      nextResult.resolve();
    }),
  );
  // An abort listener cancels the look-ups at once, even while this generator is suspended at `yield`.
  const stop = () => {
    for (const unwatch of watches) unwatch();
    nextResult.resolve();
  };
  signal?.addEventListener('abort', stop);
  try {
    for (let next = 0; next < names.length;) {
      signal?.throwIfAborted();
      const result = results[next];
      if (result) {
        next++;
        yield result;
      } else await (nextResult = deferred()).promise;
    }
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
  }
}
