import type { CodedFault } from '../input/fault';
import { MAX_FAULTS, type Raw } from '../input/fields';
import { isRecord } from '../util/values';

/** Validation is repeated because one unknown field can hide others, such as those inside a list. */
const MAX_ROUNDS = 5;
/** Matches the fields that protect the caller. They are never dropped, even if misplaced or spelt another way. */
const SAFEGUARD = /(^|\.)(dry[-_]?run|deadline|idempotency[-_]?key|max[-_]?price)$/i;
/** Matches `key`, meant as the idempotency key, and a period's parts: without its unit, months would become years. */
const AFFECTS_CHARGE = /^(data\.)?key$|^data\.(period|interval)\./;
/** An unknown field whose name is close to one of these is taken for a misspelt safeguard, and is not dropped. */
const SAFEGUARD_NAMES = ['dryRun', 'deadline', 'idempotencyKey', 'maxPrice', 'allow', 'allowIps', 'tokens'];

/** Removes unknown fields, which nodepp ignored, and returns their names. */
export function dropUnknownFields(raw: Raw, faultsIn: (raw: Raw) => CodedFault[]): string[] {
  const dropped: string[] = [];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const faults = faultsIn(raw);
    // This many faults are not just stray fields, and removing them all would stall the process.
    if (faults.length >= MAX_FAULTS) break;
    const removed = faults.filter(isSafeToDrop).filter(({ field }) => removeField(raw, `.${field}`));
    if (removed.length === 0) break;
    dropped.push(...removed.map(({ field }) => field));
  }
  return dropped;
}

function isSafeToDrop({ field, code, suggestion = '' }: CodedFault): boolean {
  const matters = SAFEGUARD.test(field) || AFFECTS_CHARGE.test(field) || SAFEGUARD_NAMES.includes(suggestion);
  return code === 'unknown-field' && !matters;
}

/**
 * Deletes the field at a path such as `.data.ns[0].ttl`, unless it holds a safeguard. A key may itself contain dots.
 */
function removeField(value: unknown, path: string): boolean {
  if (Array.isArray(value)) {
    const [step, index] = /^\[(\d+)\]/.exec(path) ?? [];
    return step
      ? removeField(value[Number(index)], path.slice(step.length))
      : value.length === 1 && removeField(value[0], path);
  }
  if (!isRecord(value)) return false;
  return Object.keys(value).some((key) => {
    if (path !== `.${key}`) return path.startsWith(`.${key}`) && removeField(value[key], path.slice(key.length + 1));
    return !holdsSafeguard(value[key]) && Reflect.deleteProperty(value, key);
  });
}

function holdsSafeguard(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(([key, item]) => SAFEGUARD.test(key) || holdsSafeguard(item));
}
