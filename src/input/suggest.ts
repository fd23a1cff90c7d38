import { closest, distance } from 'fastest-levenshtein';

const MAX_COMPARED_LENGTH = 64;

/** The known name that `word` is probably a misspelling of. */
export function nearestName(word: string, known: readonly string[]): string | undefined {
  const typed = word.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  const lowered = known.map((name) => name.toLowerCase());
  if (lowered.length === 0) return undefined;
  const nearest = closest(typed, lowered);
  return distance(typed, nearest) <= Math.max(2, typed.length / 2) ? known[lowered.indexOf(nearest)] : undefined;
}

/** A "did you mean" to append to a message about `word`, or nothing when no known name is near it. */
export function suggestion(word: string, known: readonly string[]): string {
  const nearest = nearestName(word, known);
  return nearest === undefined ? '' : `; did you mean "${nearest}"?`;
}
