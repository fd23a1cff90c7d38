import { z } from 'zod';
import { MAX_SUFFIXES } from '../config/suffixes';
import { suffix } from '../epp/inputs/names';
import { check, describeFaults } from '../input/check';
import { listOf, trueOrFalse } from '../input/fields';
import { UsageError } from '../util/text';
import { toList } from '../util/values';

const MAX_TERM_LENGTH = 8192;

export const NOTHING_TO_SEARCH = 'There is nothing to search for: give a word or a name, and a suffix';

export const terms = listOf(z.string().max(MAX_TERM_LENGTH, `must be at most ${MAX_TERM_LENGTH} characters`), {
  max: 10_000,
});

/** Each item may itself be a comma-separated list, as it is in a URL or a flag. */
const suffixes = z.preprocess(
  (input) => toList(input).flatMap((item) => (typeof item === 'string' ? item.split(/[,\s]+/).filter(Boolean) : item)),
  listOf(suffix, { max: MAX_SUFFIXES }),
);

/** The fields that the library, the gateway and the command line all accept besides the terms. */
export const queryFields = { suffixes: suffixes.optional(), suggest: trueOrFalse.default(false) };

/** Parses what a caller gave, or throws a `UsageError` that names each faulty field. */
export function parseOrThrow<T>(schema: z.ZodType<T>, input: unknown, root?: string): T {
  const { value, faults } = check(schema, input, root);
  if (faults) throw new UsageError(describeFaults(faults));
  return value;
}
