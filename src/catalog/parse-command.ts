import { check, type Fault, locate } from '../input/check';
import type { Raw } from '../input/fields';
import { suggestion } from '../input/suggest';
import { COMMANDS } from '../epp/commands';
import { planWith, readUses, unfitUses } from './extensions';
import type { Dialect, Operation, Read } from '../epp/operation';
import { failure, invalid, type Result } from '../epp/reply';
import { asUnreadable, lacksData } from '../epp/response/unreadable';

/** A command and its data, checked and normalised. */
export interface ParsedCommand {
  /** Equal for two requests that ask for the same, however they spell it. */
  meaning: unknown;
  /** For each of these, the login must have announced one of the URIs. */
  needs: { field: string; uris: string[] }[];
  /** It holds XML of the caller's own, which may mean anything. */
  isOpaque: boolean;
  transactionId?: string;
  /**
   * Bad input that is well-formed, for callers that check a request before they know its registry. It becomes the
   * plan's `objection`, so that the journal is asked first and can still answer a write that was accepted earlier.
   */
  faults: Fault[];
  /** Input that is accepted and has no effect. */
  warnings: Fault[];
  plan(dialect: Dialect): Operation;
}

export type CommandParseResult =
  { parsed: ParsedCommand; rejection?: undefined } | { parsed?: undefined; rejection: Result };

const SESSION_COMMANDS = ['login', 'logout'];
/** Reads whose answer may rightly have no data, or that judge each of their answers themselves. */
const MAY_LACK_DATA = /^(poll$|check|dump)/;

export function parseCommand(name: string, { extension, ...data }: Raw): CommandParseResult {
  const command = COMMANDS.get(name);
  if (SESSION_COMMANDS.includes(name)) return belongsToWorker();
  if (!command) {
    const message = `is not a known command${suggestion(name, [...COMMANDS.keys()])}`;
    return { rejection: invalid([{ field: 'command', message }], 'unknown-command') };
  }

  const { value: input, faults: inData = [] } = check(command.input, data, 'data');
  const { uses, faults: inExtensions, unknown } = readUses(name, extension ?? {});
  const faults = [...inData, ...inExtensions];
  if (faults.length > 0) return { rejection: invalid([...faults, ...unknown]) };
  if (unknown.length > 0) return { rejection: invalid(unknown, 'unsupported') };
  if (SESSION_COMMANDS.includes(command.standsFor?.(input) ?? '')) return belongsToWorker();

  const values = Object.fromEntries(uses.map((one) => [one.extension.name, one.value]));
  const objection = command.objection?.(input, Object.keys(values));
  if (objection) return { rejection: invalid([{ field: 'data', message: objection }]) };

  const needs = [
    { field: 'command', uris: command.needs ?? [] },
    ...uses.map((one) => ({ field: `data.extension.${one.extension.name}`, uris: one.extension.uris })),
  ];
  const isOpaque = command.standsFor !== undefined || 'xml' in values;
  const faultsIn = (given: unknown) => [
    ...locate(command.faults?.(given), data, 'data'),
    ...uses.flatMap((one) => one.faults ?? []),
  ];
  return {
    parsed: {
      meaning: [name, input, values],
      needs: needs.filter(({ uris }) => uris.length > 0),
      isOpaque,
      transactionId: command.transactionId?.(input),
      faults: faultsIn(input),
      warnings: [
        ...locate(command.warnings?.(input, data), data, 'data'),
        ...uses.flatMap((one) => one.warnings ?? []),
      ],
      plan(dialect) {
        const local = command.localise?.(input, dialect) ?? input;
        const planned = planWith(name, uses, dialect, (extended) => command.plan(local, { dialect, extended }));
        const needsData = planned.kind === 'read' && !isOpaque && !MAY_LACK_DATA.test(name);
        const operation = needsData ? requireData(planned) : planned;
        const objection = objectionTo(faultsIn(local), [
          ...(command.unfit?.(local, dialect) ?? []),
          ...unfitUses(uses, dialect),
        ]);
        return objection ? { ...operation, objection } : operation;
      },
    },
  };
}

function objectionTo(faults: Fault[], unfit: Fault[]): Result | undefined {
  const unsupported = unfit.map(({ field, message }) => ({ field: `data.${field}`, message }));
  if (faults.length > 0) return invalid([...faults, ...unsupported]);
  return unsupported.length > 0 ? invalid(unsupported, 'unsupported') : undefined;
}

function requireData(read: Read): Read {
  return {
    ...read,
    async run(ask) {
      const response = await read.run(ask);
      return lacksData(response) ? asUnreadable({ ...response, data: null }, 'data') : response;
    },
  };
}

function belongsToWorker(): CommandParseResult {
  return { rejection: failure('not-allowed', 'Login and logout belong to the worker') };
}
