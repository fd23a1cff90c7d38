import { describeFaults, type Fault } from '../input/fault';
import { suggestion } from '../input/suggest';
import { isRecord } from '../util/values';

/** A check for one option. These are written by hand because zod takes longer to load than the rest of the client. */
export type OptionRule = [isValid: (value: unknown) => boolean, message: string];

const MAX_TIMER_MS = 2 ** 31 - 1;

export const matching = (pattern: RegExp, message: string): OptionRule => [
  (value) => typeof value === 'string' && pattern.test(value),
  message,
];

const wholeNumberUpTo = (max: number): OptionRule => [
  (value) => typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= max,
  `must be a whole number from 1 to ${max}`,
];

export const FUNCTION: OptionRule = [(value) => typeof value === 'function', 'must be a function'];

export const REQUEST_OPTIONS = {
  registry: matching(/^(?!bulk\.)\w[\w.-]{0,99}$/, 'must be the name of a login'),
  lane: matching(/^(normal|bulk)$/, 'must be normal or bulk'),
  timeoutMs: wholeNumberUpTo(MAX_TIMER_MS),
  signal: [(value) => value instanceof AbortSignal, 'must be an AbortSignal'],
} satisfies Record<string, OptionRule>;

/** Every option is optional, but an unknown one is a fault: ignoring a misspelt `idempotencykey` could charge twice. */
export function findOptionFaults(
  options: unknown,
  rules: Record<string, OptionRule>,
  alsoSuggest: string[] = [],
): Fault[] {
  if (!isRecord(options)) return [{ field: 'options', message: 'must be an object' }];
  return Object.entries(options).flatMap(([field, value]) => {
    const rule = Object.hasOwn(rules, field) ? rules[field] : undefined;
    if (!rule)
      return {
        field,
        message: `is not a known option${suggestion(
          field,
          [...Object.keys(rules), ...alsoSuggest].filter((name) => name !== field),
        )}`,
      };
    return value === undefined || rule[0](value) ? [] : { field, message: rule[1] };
  });
}

export function checkOptions(options: unknown, rules: Record<string, OptionRule>): void {
  const faults = findOptionFaults(options, rules);
  if (faults.length > 0) throw new TypeError(describeFaults(faults));
}
