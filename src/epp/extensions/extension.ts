import type { z } from 'zod';
import type { Fault } from '../../input/check';
import type { XmlNode } from '../../xml/write';
import type { Dialect, Operation, Pricing, Evidence, Write } from '../operation';
import type { ResponseParser, Response } from '../response/response';

/** How an extension fits one command. Most need only `input` and `xml`. */
export interface CommandExtension<Input = unknown> {
  input: z.ZodType<Input>;
  /** `names`: in a check, those of the one frame. */
  xml(input: Input, dialect: Dialect, names: string[]): XmlNode | XmlNode[];
  /** For an update: whether the object's info response shows each change. Without this, none is taken as shown. */
  evidence?(input: Input, info: Response): Evidence[];
  /** For an update: its specification demands a `chg`, even an empty one. */
  needsChg?: boolean;
  /** What this registry cannot take. Fields are named from within the extension. */
  unfit?(input: Input, dialect: Dialect): Fault[];
  /** Bad input that the journal may hold, and input that has no effect: as for a `Command`. */
  faults?(input: Input): Fault[];
  warnings?(input: Input): Fault[];
  pricing?(input: Input): Pricing;
  /** For a check: names of different groups go in different frames. */
  groupOf?(input: Input, name: string, dialect: Dialect): string;
  /** Changes how a write looks before, or is judged after. */
  adaptWrite?(input: Input, write: Write): Write;
  /** Changes any operation, last of all. */
  adapt?(input: Input, operation: Operation, dialect: Dialect): Operation;
}

export interface Extension {
  /** Its key under `extension`, in requests and replies alike. */
  name: string;
  aliases?: string[];
  /** A login must have announced one of these to use it. */
  uris: string[];
  /** By command name. */
  fits: Record<string, CommandExtension>;
  /** The `[]` makes the compiler keep each reading's own type, from which those of replies are generated. */
  parsers: ResponseParser[] | [];
  /** The input for a request that gives none, where the registry wants it all the same. */
  implied?(dialect: Dialect): object | undefined;
}

export function defineCommandExtension<Input>(commandExtension: CommandExtension<Input>): CommandExtension<Input> {
  return commandExtension;
}

export function forEachCommand(
  commands: string[],
  commandExtension: CommandExtension,
): Record<string, CommandExtension> {
  return Object.fromEntries(commands.map((command) => [command, commandExtension]));
}

/** For an extension that changes nothing by itself. */
export const NO_EVIDENCE = (): Evidence[] => [];

const each = (verbs: string[], objects: string[]) => verbs.flatMap((verb) => objects.map((object) => verb + object));

export const UPDATES = [
  ...each(['update'], ['Domain', 'Contact', 'Host', 'Nameservers', 'AutoRenew']),
  'restoreDomain',
];

/** All commands on domains, contacts and hosts, but for the dump. */
export const OBJECT_COMMANDS = [
  ...each(['check', 'info', 'create', 'delete'], ['Domain', 'Contact', 'Host']),
  ...each(['transfer'], ['Domain', 'Contact']),
  'renewDomain',
  ...UPDATES,
];
