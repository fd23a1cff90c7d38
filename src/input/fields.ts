import { z } from 'zod';
import { isRecord, toList } from '../util/values';
import type { CodedFault } from './fault';
import { type SchemaHints, withHints } from './schema-hints';
import { nearestName, suggestion } from './suggest';

/** An input object as the caller sent it, before validation. */
export type Raw = Record<string, unknown>;

/** The alternative names of each field. */
export type Aliases = Record<string, readonly string[]>;

export interface FieldOptions {
  aliases?: Aliases;
  /** Fields that are accepted and dropped. */
  ignored?: readonly string[];
  /** Converts an alternative input layout to the schema's layout. It runs before aliases are resolved. */
  reshape?: (raw: Raw) => Raw;
  /** Describes the layouts that `reshape` accepts, for the generated types. */
  layouts?: Pick<SchemaHints, 'flattens' | 'also'>;
  /** Expands a bare string or number into the object. */
  shorthand?: (value: string | number) => Raw;
  /** Error messages for fields that people expect here but that are not accepted. */
  advice?: Record<string, string>;
}

export const MAX_FAULTS = 100;

/** The fault for a key that is not in an object's schema. */
export type KeyFault = Omit<CodedFault, 'field'>;

const spellings = new Map<string, Set<string>>();

/** Every alias that any object accepts for `field`, so that a fault can name the field as the user wrote it. */
export function spellingsOf(field: string): string[] {
  return [field, ...(spellings.get(field) ?? [])];
}

/** A schema for an object that has only these fields. A field that is `null` counts as absent. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape, options: FieldOptions = {}) {
  const { aliases = {}, ignored = [], reshape = (raw: Raw) => raw, shorthand, advice = {} } = options;
  const canonical = new Map<string, string>();
  for (const field of Object.keys(shape)) {
    for (const alias of aliases[field] ?? []) {
      canonical.set(alias, field);
      spellings.set(field, (spellings.get(field) ?? new Set<string>()).add(alias));
    }
  }

  function prepare(value: unknown): unknown {
    if (shorthand && (typeof value === 'string' || typeof value === 'number')) return shorthand(value);
    if (!isRecord(value)) return value;
    const given = Object.entries(value).filter(([key, item]) => item !== null && !ignored.includes(key));
    const prepared = new Map(Object.entries(reshape(Object.fromEntries(given))));
    for (const [alias, field] of canonical) {
      // If both an alias and its field are given, the alias is left in place, and `explain` reports it.
      if (!prepared.has(alias) || prepared.has(field)) continue;
      prepared.set(field, prepared.get(alias)).delete(alias);
    }
    return Object.fromEntries(prepared);
  }

  function explain(key: string): KeyFault {
    const field = canonical.get(key);
    if (field) return { message: `means "${field}", which is given twice` };
    if (Object.hasOwn(advice, key)) return { message: advice[key] ?? '' };
    const known = Object.keys(shape);
    const nearest = nearestName(key, [...known, ...canonical.keys()]);
    const hint = nearest === undefined ? `use ${known.join(', ') || 'none'}` : `did you mean "${nearest}"?`;
    return { message: `is not a known field; ${hint}`, code: 'unknown-field', suggestion: nearest };
  }

  // zod reports all unknown keys as one issue with one message, so that message carries the faults to `check` as JSON.
  const error = (issue: z.core.$ZodRawIssue) =>
    issue.code === 'unrecognized_keys' ? JSON.stringify(issue.keys.slice(0, MAX_FAULTS).map(explain)) : undefined;
  const hints = { ...options.layouts, aliases, shorthand: shorthand && Object.keys(shorthand(''))[0] };
  return withHints(z.preprocess(prepare, z.strictObject(shape, { error })), hints);
}

/**
 * A schema for a list, which also accepts a single item. The length is always limited, because a megabyte of tiny items
 * would block the worker for seconds.
 */
export function listOf<Item extends z.ZodType>(item: Item, { min = 0, max = 100 } = {}) {
  const list = z.array(item).min(min, 'must not be empty');
  const schema = z.preprocess((value, context) => {
    const items = value === undefined ? undefined : toList(value);
    if (items && items.length > max) context.addIssue(`must have at most ${max} items`);
    return items;
  }, list);
  return withHints(schema, { maxItems: max });
}

/**
 * A schema for an object with arbitrary keys. `normalise` returns a key's canonical form, or `undefined` to reject it.
 */
export function mapOf<Item>(
  normalise: (key: string) => string | undefined,
  errorMessage: string,
  item: z.ZodType<Item>,
) {
  return z.preprocess(
    (given, context) => {
      // PHP writes an empty object as `[]`.
      if (!isRecord(given)) return Array.isArray(given) && given.length === 0 ? {} : given;
      const entries = Object.entries(given).filter(([, value]) => value !== null);
      if (entries.length > 100) context.addIssue('must have at most 100 entries');
      const prepared = new Map<string, unknown>();
      for (const [written, value] of entries.slice(0, 100)) {
        const key = written === '__proto__' ? undefined : normalise(written);
        if (key !== undefined && !prepared.has(key)) prepared.set(key, value);
        else context.addIssue({ code: 'custom', path: [written], message: key ? 'is given twice' : errorMessage });
      }
      return Object.fromEntries(prepared);
    },
    z.record(z.string(), item),
  );
}

/** A schema for an integer, given as a number or as a string of digits. */
export function wholeNumber(min: number, max: number) {
  const error = ({ input }: { input?: unknown }) =>
    input === undefined ? undefined : `must be a whole number from ${min} to ${max}`;
  const schema = z.preprocess(
    (value) => (typeof value === 'string' && /^\s*\d+\s*$/.test(value) ? Number(value) : value),
    z.number({ error }).refine((value) => Number.isInteger(value) && value >= min && value <= max, { error }),
  );
  return withHints(schema, { keywords: { type: 'integer', minimum: min, maximum: max } });
}

const BOOLEAN_SPELLINGS = new Map<unknown, boolean>([
  ['true', true],
  ['1', true],
  [1, true],
  ['false', false],
  ['0', false],
  [0, false],
]);

export const trueOrFalse = z.preprocess(
  (value) => BOOLEAN_SPELLINGS.get(typeof value === 'string' ? value.trim().toLowerCase() : value) ?? value,
  z.boolean(),
);

/** A schema for one of the given words, in any letter case. */
export function oneOf<const Word extends string>(words: readonly [Word, ...Word[]]) {
  const byLowerCase = new Map(words.map((word) => [word.toLowerCase(), word]));
  const error = ({ input }: { input?: unknown }) => {
    if (input === undefined) return `is required: one of ${words.join(', ')}`;
    return `must be one of ${words.join(', ')}${typeof input === 'string' ? suggestion(input, words) : ''}`;
  };
  return z.preprocess(
    (value) => (typeof value === 'string' ? (byLowerCase.get(value.trim().toLowerCase()) ?? value) : value),
    z.enum(words, { error }),
  );
}

/** A schema for one line of text, which is kept exactly as given. */
export function singleLine(max: number, { mayBeBlank = false } = {}) {
  return z
    .string()
    .max(max, { error: `must be at most ${max} characters`, abort: true })
    .refine((text) => !/[\p{Cc}\p{Surrogate}\ufffe\uffff]/u.test(text), {
      error: 'must not contain a control character, a line break or broken Unicode',
      abort: true,
    })
    .refine((text) => mayBeBlank || text.trim() !== '', { error: 'must not be empty', abort: true });
}

/** A schema for text that may have several lines. */
export function multiLine(max: number) {
  const oneLine = singleLine(max);
  return z
    .string()
    .transform((text) => text.replace(/\r\n?/g, '\n'))
    .superRefine((text, context) => {
      const message = oneLine.safeParse(text.replace(/[\n\t]/g, ' ')).error?.issues[0]?.message;
      if (message) context.addIssue(message.replace(', a line break', ''));
    });
}

/** A schema for text that `normalise` converts to its canonical form, or rejects by returning `undefined`. */
export function normalisedText(
  normalise: (text: string) => string | undefined,
  errorMessage: string,
  text: z.ZodType<string> = singleLine(1024),
) {
  return text.transform((value, context) => {
    const result = normalise(value);
    if (result === undefined) context.addIssue(errorMessage);
    return result ?? z.NEVER;
  });
}
