import { closest, distance } from 'fastest-levenshtein';

const MAX_COMPARED_LENGTH = 64;

/** A question to append to a complaint about `word`, or nothing when no known name is near it. */
export function suggestion(word: string, known: readonly string[]): string {
  const typed = word.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  const lowered = known.map((name) => name.toLowerCase());
  if (lowered.length === 0) return '';
  const nearest = closest(typed, lowered);
  const isNear = distance(typed, nearest) <= Math.max(2, typed.length / 2);
  return isNear ? `; did you mean "${known[lowered.indexOf(nearest)] ?? nearest}"?` : '';
}
