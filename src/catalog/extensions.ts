import { check, type Fault, locate } from '../input/check';
import { suggestion } from '../input/suggest';
import { isRecord } from '../util/values';
import type { Dialect, AppliedExtensions, Operation } from '../epp/operation';
import { EXTENSIONS } from '../epp/extensions';
import type { Extension, CommandExtension } from '../epp/extensions/extension';

/** An extension in one request. */
export interface Use {
  extension: Extension;
  commandExtension: CommandExtension;
  value: unknown;
  /** From the fitting, with fields named from the request's root. */
  faults?: Fault[];
  warnings?: Fault[];
}

const MAX_KEYS = 100;

/** Checks `data.extension`. `unknown` holds the faults that only name an extension which eppq does not speak. */
export function readUses(command: string, given: unknown): { uses: Use[]; faults: Fault[]; unknown: Fault[] } {
  const found = { uses: [] as Use[], faults: [] as Fault[], unknown: [] as Fault[] };
  // PHP writes an empty object as `[]`.
  if (Array.isArray(given) && given.length === 0) return found;
  if (!isRecord(given)) return { ...found, faults: [{ field: 'data.extension', message: 'must be an object' }] };

  const entries = Object.entries(given).filter(([, item]) => item !== null);
  for (const [key, raw] of entries.slice(0, MAX_KEYS)) {
    const field = `data.extension.${key.slice(0, 64)}`;
    const extension = EXTENSIONS.find(({ name, aliases }) => name === key || aliases?.includes(key));
    const commandExtension = extension?.fits[command];
    if (!extension) {
      const names = EXTENSIONS.map(({ name }) => name);
      found.unknown.push({ field, message: `is not an extension that eppq speaks${suggestion(key, names)}` });
    } else if (!commandExtension) {
      const commands = new Intl.ListFormat('en-GB').format(Object.keys(extension.fits));
      found.faults.push({ field, message: commands ? `fits only ${commands}` : 'is only read, and fits no command' });
    } else if (found.uses.some((one) => one.extension === extension)) {
      found.faults.push({ field, message: `means "${extension.name}", which is given twice` });
    } else {
      const { value, faults = [] } = check(commandExtension.input, raw, field);
      found.faults.push(...faults);
      const findings = (stage: 'faults' | 'warnings') =>
        faults.length > 0 ? [] : locate(commandExtension[stage]?.(value), raw, field);
      found.uses.push({
        extension,
        commandExtension,
        value,
        faults: findings('faults'),
        warnings: findings('warnings'),
      });
    }
  }
  return found;
}

/** Plans an operation with the caller's extensions, and with those that the login adds by itself. */
export function planWith(
  command: string,
  given: Use[],
  dialect: Dialect,
  plan: (extended: AppliedExtensions) => Operation,
) {
  const implied = EXTENSIONS.flatMap((extension): Use[] => {
    const commandExtension = extension.fits[command];
    const value = given.some((one) => one.extension === extension) ? undefined : extension.implied?.(dialect);
    return commandExtension && value ? [{ extension, commandExtension, value }] : [];
  });
  const uses = [...given, ...implied];
  const nodesFor = (names: string[]) =>
    uses.flatMap(({ commandExtension, value }) => commandExtension.xml(value, dialect, names));

  let operation = plan({
    nodes: nodesFor([]),
    nodesFor,
    groupOf: (name) =>
      uses.map(({ commandExtension, value }) => commandExtension.groupOf?.(value, name, dialect)).join(''),
    given: given.map(({ extension }) => extension.name),
    implied: implied.map(({ extension }) => extension.name),
    needsChg: uses.some(({ commandExtension }) => commandExtension.needsChg),
    pricing: uses.flatMap(({ commandExtension, value }) => commandExtension.pricing?.(value) ?? []),
    evidence: (info) =>
      uses.flatMap(({ commandExtension, value }) => commandExtension.evidence?.(value, info) ?? [undefined]),
  });
  // In the table's order, so that the shape of a write's choices never depends on that of the caller's keys.
  const ordered = uses.toSorted((a, b) => EXTENSIONS.indexOf(a.extension) - EXTENSIONS.indexOf(b.extension));
  for (const { commandExtension, value } of ordered) {
    if (operation.kind === 'write') operation = commandExtension.adaptWrite?.(value, operation) ?? operation;
  }
  for (const { commandExtension, value } of ordered)
    operation = commandExtension.adapt?.(value, operation, dialect) ?? operation;
  return operation;
}

export function unfitUses(uses: Use[], dialect: Dialect): Fault[] {
  return uses.flatMap(({ extension, commandExtension, value }) =>
    (commandExtension.unfit?.(value, dialect) ?? []).map((fault) => ({
      ...fault,
      field: `extension.${extension.name}.${fault.field}`,
    })),
  );
}
