import type { CodedFault } from '../input/fault';
import { MAX_FAULTS, type Raw } from '../input/fields';
import { isRecord } from '../util/values';

/** An unknown field can hide others, as when it keeps a list from being looked into. */
const MAX_ROUNDS = 5;
/** Whoever writes one of these, in any place or spelling, relies on it not being ignored. */
const SAFEGUARD = /(^|\.)(dry[-_]?run|deadline|idempotency[-_]?key|max[-_]?price)$/i;
/** A key by its short name, and a period's unit, without which months would be years. */
const DECIDES_THE_CHARGE = /^(data\.)?key$|^data\.(period|interval)\./;
/** A field that is nearly one of these is a misspelt safeguard. */
const SAFEGUARD_NAMES = ['dryRun', 'deadline', 'idempotencyKey', 'maxPrice', 'allow', 'allowIps', 'tokens'];

/** Removes the fields that nobody knows, as nodepp ignored them, and returns their names. */
export function dropUnknownFields(raw: Raw, faultsIn: (raw: Raw) => CodedFault[]): string[] {
  const dropped: string[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const faults = faultsIn(raw);
    // So many are no stray fields, and weeding them would stall the process.
    if (faults.length >= MAX_FAULTS) break;
    const gone = faults.filter(isHarmless).filter(({ field }) => remove(raw, `.${field}`));
    if (gone.length === 0) break;
    dropped.push(...gone.map(({ field }) => field));
  }
  return dropped;
}

function isHarmless({ field, code, suggestion = '' }: CodedFault): boolean {
  const matters = SAFEGUARD.test(field) || DECIDES_THE_CHARGE.test(field) || SAFEGUARD_NAMES.includes(suggestion);
  return code === 'unknown-field' && !matters;
}

/** Follows a path such as `.data.ns[0].ttl`, in which a key may itself hold dots. */
function remove(value: unknown, path: string): boolean {
  if (Array.isArray(value)) {
    const [step, index] = /^\[(\d+)\]/.exec(path) ?? [];
    return step ? remove(value[Number(index)], path.slice(step.length)) : value.length === 1 && remove(value[0], path);
  }
  if (!isRecord(value)) return false;
  return Object.keys(value).some((key) => {
    if (path !== `.${key}`) return path.startsWith(`.${key}`) && remove(value[key], path.slice(key.length + 1));
    return !holdsSafeguard(value[key]) && Reflect.deleteProperty(value, key);
  });
}

function holdsSafeguard(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, item]) => SAFEGUARD.test(key) || holdsSafeguard(item));
}
