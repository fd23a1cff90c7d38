import type { Dialect } from '../epp/dialect';
import type { Operation, Read } from '../epp/operation';
import { failure, invalid, type Result } from '../epp/reply';
import { asUnreadable, lacksData } from '../epp/response/response';
import { check, locateFaults } from '../input/check';
import type { CodedFault, Fault } from '../input/fault';
import type { Raw } from '../input/fields';
import { suggestion } from '../input/suggest';
import { parseExtensions, planWithExtensions, unsupportedIn } from './apply-extensions';
import type { Catalog } from './catalog';

/** A command and its data, checked and normalised. */
export interface ParsedCommand {
  /** The canonical form of the request. It is equal for two requests that differ only in spelling. */
  normalised: unknown;
  /** For each item, the login must have announced at least one of the URIs. */
  needs: { field: string; uris: string[] }[];
  /** The request contains raw XML, whose effect eppq cannot know. */
  isOpaque: boolean;
  transactionId?: string;
  /**
   * Faults in input that passed the schema, for callers that check a request before they know its registry. They also
   * become the operation's `rejection`, which applies only after the journal was searched, so a repeat of a write that
   * was accepted earlier still gets its stored answer.
   */
  faults: Fault[];
  /** Warnings about input that is accepted but has no effect. */
  warnings: Fault[];
  plan(dialect: Dialect): Operation;
}

/** The result for an invalid request. `faults` has the same details, plus the codes that replies omit. */
export interface Rejection {
  rejection: Result;
  faults: CodedFault[];
}

export type CommandParseResult =
  { parsed: ParsedCommand; rejection?: undefined; faults?: undefined } | ({ parsed?: undefined } & Rejection);

const SESSION_COMMANDS = ['login', 'logout'];

/** Validates a request's `data` and its extensions against the named command of the catalog. */
export function parseCommand(catalog: Catalog, name: string, { extension, ...data }: Raw): CommandParseResult {
  if (SESSION_COMMANDS.includes(name)) return rejectSessionCommand();
  const command = catalog.commands.get(name);
  if (!command) {
    const message = `is not a known command${suggestion(name, [...catalog.commands.keys()])}`;
    return reject([{ field: 'command', message }], 'unknown-command');
  }

  const { value: input, faults: inData = [] } = check(command.input, data, 'data');
  const { uses, faults: inExtensions, unknown } = parseExtensions(catalog, name, extension ?? {});
  const faults = [...inData, ...inExtensions];
  if (faults.length > 0) return reject([...faults, ...unknown]);
  if (unknown.length > 0) return reject(unknown, 'unsupported');
  if (SESSION_COMMANDS.includes(command.rawVerb?.(input) ?? '')) return rejectSessionCommand();

  const values = Object.fromEntries(uses.map((use) => [use.extension.name, use.value]));
  const reason = command.rejectionReason?.(input, Object.keys(values));
  if (reason) return reject([{ field: 'data', message: reason }]);

  const needs = [
    { field: 'command', uris: command.needs ?? [] },
    ...uses.map((use) => ({ field: `data.extension.${use.extension.name}`, uris: use.extension.uris })),
  ];
  const isOpaque = command.rawVerb !== undefined || 'xml' in values;
  const faultsIn = (given: unknown) => [
    ...locateFaults(command.faults?.(given), data, 'data'),
    ...uses.flatMap((use) => use.faults ?? []),
  ];
  return {
    parsed: {
      normalised: [name, input, values],
      needs: needs.filter(({ uris }) => uris.length > 0),
      isOpaque,
      transactionId: command.transactionId?.(input),
      faults: faultsIn(input),
      warnings: [
        ...locateFaults(command.warnings?.(input, data), data, 'data'),
        ...uses.flatMap((use) => use.warnings ?? []),
      ],
      plan(dialect) {
        const local = command.localise?.(input, dialect) ?? input;
        const planned = planWithExtensions(catalog, { command: name, given: uses, dialect }, (extensions) =>
          command.plan(local, { dialect, extensions }),
        );
        const needsData = planned.kind === 'read' && !isOpaque && !command.mayLackData;
        const operation = needsData ? requireData(planned) : planned;
        const rejection = rejectionFor(faultsIn(local), [
          ...(command.unsupported?.(local, dialect) ?? []),
          ...unsupportedIn(uses, dialect),
        ]);
        return rejection ? { ...operation, rejection } : operation;
      },
    },
  };
}

export function reject(faults: CodedFault[], type?: Parameters<typeof invalid>[1]): Rejection {
  return { rejection: invalid(faults, type), faults };
}

function rejectSessionCommand(): Rejection {
  return { rejection: failure('not-allowed', 'Login and logout belong to the worker'), faults: [] };
}

function rejectionFor(faults: Fault[], unsupportedInData: Fault[]): Result | undefined {
  const unsupported = unsupportedInData.map(({ field, message }) => ({ field: `data.${field}`, message }));
  if (faults.length > 0) return invalid([...faults, ...unsupported]);
  return unsupported.length > 0 ? invalid(unsupported, 'unsupported') : undefined;
}

/** Makes a read fail if it succeeds without data, so that the caller cannot mistake missing data for empty data. */
function requireData(read: Read): Read {
  return {
    ...read,
    async run(ask) {
      const response = await read.run(ask);
      return lacksData(response) ? asUnreadable({ ...response, data: null }, 'data') : response;
    },
  };
}
