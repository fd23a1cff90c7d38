import { describeFaults, type Fault } from '../input/fault';
import { suggestion } from '../input/suggest';
import { isRecord } from '../util/values';

/** By hand, because zod takes longer to load than all the rest of the client. */
export type Rule = [holds: (value: unknown) => boolean, complaint: string];

const MAX_TIMER_MS = 2 ** 31 - 1;

export const matching = (pattern: RegExp, complaint: string): Rule => [
  (value) => typeof value === 'string' && pattern.test(value),
  complaint,
];

const upTo = (max: number): Rule => [
  (value) => typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= max,
  `must be a whole number from 1 to ${max}`,
];

export const FUNCTION: Rule = [(value) => typeof value === 'function', 'must be a function'];

export const REQUEST_OPTIONS = {
  registry: matching(/^(?!bulk\.)\w[\w.-]{0,99}$/, 'must be the name of a login'),
  lane: matching(/^(normal|bulk)$/, 'must be normal or bulk'),
  timeoutMs: upTo(MAX_TIMER_MS),
  signal: [(value) => value instanceof AbortSignal, 'must be an AbortSignal'],
} satisfies Record<string, Rule>;

/** Every option may be absent. An unknown one is a fault: an ignored `idempotencykey` could be a second charge. */
export function faultsIn(options: unknown, rules: Record<string, Rule>, nearby: string[] = []): Fault[] {
  if (!isRecord(options)) return [{ field: 'options', message: 'must be an object' }];
  return Object.entries(options).flatMap(([field, value]) => {
    const rule = Object.hasOwn(rules, field) ? rules[field] : undefined;
    if (!rule)
      return {
        field,
        message: `is not a known option${suggestion(
          field,
          [...Object.keys(rules), ...nearby].filter((name) => name !== field),
        )}`,
      };
    return value === undefined || rule[0](value) ? [] : { field, message: rule[1] };
  });
}

export function checkOptions(options: unknown, rules: Record<string, Rule>): void {
  const faults = faultsIn(options, rules);
  if (faults.length > 0) throw new TypeError(describeFaults(faults));
}
