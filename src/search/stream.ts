import { deferred } from '../util/waiting';
import type { Finder } from './finder';
import type { SearchResult } from './public';

interface Reader {
  signal?: AbortSignal;
  /** Searches of one client share its turns. */
  client?: unknown;
}

/** One result for each name, in the order of their answers. Leaving early drops the names that have not been sent. */
export async function* stream(finder: Finder, names: string[], { signal, client = names }: Reader = {}) {
  signal?.throwIfAborted();
  const results: SearchResult[] = [];
  let news = deferred();
  const watches = names.map((name) =>
    finder.watch(name, client, (result) => {
      results.push(result);
      news.resolve();
    }),
  );
  // Also while the reader is busy elsewhere, and this function is not running.
  const stop = () => {
    for (const unwatch of watches) unwatch();
    news.resolve();
  };
  signal?.addEventListener('abort', stop);
  try {
    for (let next = 0; next < names.length;) {
      signal?.throwIfAborted();
      const result = results[next];
      if (result) {
        next++;
        yield result;
      } else await (news = deferred()).promise;
    }
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
  }
}
