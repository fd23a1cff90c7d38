import { foldName } from '../inputs/names';
import { isRefusal, type Response } from '../response/response';
import type { Availability } from './check';

interface ShareOptions {
  key: 'name' | 'id';
  /** The extensions that only repeat what the login adds to every frame. */
  echoed: string[];
}

/** Every caller of a merged check looks into the same results. `null` marks a name that is answered twice. */
const indexes = new WeakMap<Availability[], Map<string, Availability | null>>();

/** One caller's part of the answer to a merged check, if it is all that the caller would have been told alone. */
export function shareOf(
  response: Response,
  results: Availability[] | undefined,
  names: string[],
  { key, echoed }: ShareOptions,
): Response | undefined {
  // Nothing tells whose names the rest of an answer is about.
  const saysMore = response.unparsed ?? Object.keys(response.extension ?? {}).some((name) => !echoed.includes(name));
  if (isRefusal(response) || !results || saysMore) return undefined;

  const index = indexes.get(results) ?? indexOf(results, key);
  indexes.set(results, index);
  const own = names.flatMap((name) => index.get(name) ?? []).filter(({ available }) => available !== undefined);
  return own.length === names.length ? { ...response, data: { results: own }, source: undefined, raw: '' } : undefined;
}

function indexOf(results: Availability[], key: ShareOptions['key']): Map<string, Availability | null> {
  const index = new Map<string, Availability | null>();
  for (const result of results) {
    // Ids that differ only in case may be two callers'.
    const answered = key === 'id' ? (result.id ?? '') : foldName(result.name ?? '');
    index.set(answered, index.has(answered) ? null : result);
  }
  return index;
}
