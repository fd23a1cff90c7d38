import type { z } from 'zod';
import type { Fault } from '../input/check';
import type { Raw } from '../input/fields';
import type { XmlNode } from '../xml/write';
import type { Dialect } from './dialect';
import type { Evidence, Operation } from './operation';
import type { Response, ResponseParser } from './response/response';

/** The `[]` makes the compiler keep each parser's own type, from which the types of replies are generated. */
export type Parsers = ResponseParser[] | [];

/** A command that callers can name in a request: its input, how it is carried out, and how its response is parsed. */
export interface Command<Input = unknown, Own extends Parsers = Parsers, Planned extends Operation = Operation> {
  /** One sentence in the imperative, for `--help`, the reference and the client's types. More may follow. */
  summary: string;
  /** Checks and normalises the request's `data`. */
  input: z.ZodType<Input>;
  /** The parsers for its response's `<resData>`. What they return is the reply's `data`. */
  parsers: Own;
  /** The field that names its object, which is the command line's argument. Default: `id` or `name`. */
  target?: string;
  /** The words that follow its name in the example of `--help`. */
  example?: string;
  /** A login announces these URIs where they are offered, and must have one of them to send the command. */
  needs?: string[];
  /** For a read: a success with no data is not treated as an unreadable response. */
  mayLackData?: boolean;
  /** A fault that depends on which extensions the request has. */
  objection?(input: Input, extensions: string[]): string | undefined;
  /**
   * Bad input that `input` lets through. A new restriction goes here, because the journal's entries must still parse.
   * Fields are named from within `data`.
   */
  faults?(input: Input): Fault[];
  /** Input that is accepted and has no effect. `raw` is the data before it was normalised. */
  warnings?(input: Input, raw: Raw): Fault[];
  /** Converts the input to the form that this registry takes, such as months to years. */
  localise?(input: Input, dialect: Dialect): Input;
  /** Input that this registry cannot take even after `localise`. Fields are named from within `data`. */
  unsupported?(input: Input, dialect: Dialect): Fault[];
  /** For a raw frame: the clTRID that it already has. */
  transactionId?(input: Input): string | undefined;
  /** For a raw frame: the EPP command in it, such as `login`. */
  rawVerb?(input: Input): string;
  plan(input: Input, context: PlanContext): Planned;
}

export function defineCommand<Input, Own extends Parsers, Planned extends Operation>(
  command: Pick<Command<Input>, 'input'> & Omit<Command<NoInfer<Input>, Own, Planned>, 'input'>,
): Command<Input, Own, Planned> {
  return command;
}

export interface PlanContext {
  dialect: Dialect;
  extensions: AppliedExtensions;
}

/** The extensions of one request, taken together. */
export interface AppliedExtensions {
  /** The content of the frame's `<extension>`. */
  nodes: XmlNode[];
  /** The same for one frame of a check, which holds only these names. */
  nodesFor(names: string[]): XmlNode[];
  /** Names of different groups cannot share a check's frame. */
  groupOf(name: string): string;
  /** The names of the extensions that the caller gave. */
  given: string[];
  /** The names of the extensions that the login adds by itself. */
  implied: string[];
  /** The names of the extensions that are not given, and whose data a registry may erase for that reason. */
  omitted: string[];
  /** Whether any of those that the caller gave can change the object. */
  mayChangeObject: boolean;
  /** Whether an update must have a `chg`, even an empty one. */
  needsChg: boolean;
  pricing: Pricing[];
  /** Whether an info response shows each change that they ask for. */
  evidence(info: Response): Evidence[];
}

/** What an extension of a write adds to the check of its price. */
export interface Pricing {
  phase?: string;
  subphase?: string;
  node?: XmlNode;
}
