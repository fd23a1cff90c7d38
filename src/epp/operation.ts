import type { z } from 'zod';
import type { Fault } from '../input/check';
import type { Raw } from '../input/fields';
import type { XmlNode } from '../xml/write';
import type { Dialect } from './dialect';
import type { Frame } from './frame';
import type { Result } from './reply';
import type { Response } from './response/response';

export type { Dialect };

/** Sends a frame that changes nothing, as often as it takes to get an answer. */
export type Ask = (frame: Frame) => Promise<Response>;

/** An object at the registry, such as `domain:example.test`. */
export type Subject = string;

export interface Read {
  kind: 'read';
  subjects: Subject[];
  /** The frames that are known before any answer. */
  frames: Frame[];
  run(ask: Ask): Promise<Response>;
  mergeable?: Mergeable;
  /** Why it must not be sent to this registry. */
  objection?: Result;
}

/** A plain check, which can travel in one frame with those of other callers. */
export interface Mergeable {
  /** Checks may share a frame if this is equal. */
  group: string;
  names: string[];
  frame(names: string[]): Frame;
  /** The answer for these names alone, with no `raw`. `undefined` means that they must be asked for on their own. */
  share(response: Response, names: string[]): Response | undefined;
}

/**
 * Any number of look-ups, then at most one frame that changes something. `Choices` is whatever those look-ups or
 * chance decided. The journal stores it as JSON, so a change to its shape is a change to the journal's format.
 */
export interface Write<Choices = unknown> {
  kind: 'write';
  /** The objects that it changes. */
  subjects: Subject[];
  /** The objects that it only names. */
  references: Subject[];
  /** Why it must not be sent to this registry. One that was sent already can still be judged. */
  objection?: Result;
  /** For a dry run: the frame, or the look-up that it depends on. */
  preview(): { frame: Frame; note?: string } | { lookUp: Frame };
  /** An `answer` ends the command with nothing written. */
  choose(ask: Ask): Promise<{ choices: Choices } | { answer: Response }>;
  frame(choices: Choices): Frame;
  /** Adds to a successful response what the registry does not say. */
  complete?(choices: Choices, response: Response): Response;
  /** Finds out whether the frame took effect, after its answer was lost. Throws when it is worth asking again. */
  judge(choices: Choices, inquiry: Inquiry): Promise<Verdict>;
}

export type Operation = Read | Write;

export interface Inquiry {
  ask: Ask;
  isOurs: (registrarId: string | undefined) => boolean;
  /** Places a date that the registry reports against the time in which the write can have been applied. */
  when: (date: string | undefined) => Timing;
  /** Whether a date of the registry's may have been reached by now. */
  mayHavePassed: (date: string) => boolean;
  /** This login's earlier successful writes to the object, latest first. */
  history: () => Promise<{ command: string; data: Record<string, unknown> | null }[]>;
}

export type Timing = 'before' | 'during' | 'unclear';

export type Verdict =
  | { kind: 'applied'; pending: boolean; data: Record<string, unknown> | null }
  | { kind: 'unapplied' }
  /** `repeatable`: applying it twice is the same as applying it once, so a resend can still bring a real answer. */
  | { kind: 'undecidable'; reason: string; repeatable?: boolean };

export const UNAPPLIED: Verdict = { kind: 'unapplied' };

export function applied(data: Record<string, unknown> | null, { pending = false } = {}): Verdict {
  return { kind: 'applied', pending, data };
}

export function undecidable(reason: string): Verdict {
  return { kind: 'undecidable', reason };
}

export function worthRepeating(reason: string): Verdict {
  return { kind: 'undecidable', reason, repeatable: true };
}

/** Whether an info response shows one requested change; `undefined` when the registry does not show such things. */
export type Sign = boolean | undefined;

/** The extensions of one request, taken together. */
export interface Extended {
  nodes: XmlNode[];
  /** For one frame of a check. */
  nodesFor(names: string[]): XmlNode[];
  /** Names of different groups cannot share a frame. */
  groupOf(name: string): string;
  /** The names of the extensions that the caller gave, and of those that the login adds by itself. */
  given: string[];
  implied: string[];
  /** An update must have a `chg`, even an empty one. */
  needsChg: boolean;
  pricing: Pricing[];
  signs(info: Response): Sign[];
}

/** What an extension of a write adds to the check of its price. */
export interface Pricing {
  phase?: string;
  subphase?: string;
  node?: XmlNode;
}

export interface Context {
  dialect: Dialect;
  extended: Extended;
}

export interface Command<Input = unknown> {
  input: z.ZodType<Input>;
  /** The login must have announced one of these. */
  needs?: string[];
  /** A fault that only shows once the names of the extensions are known. */
  objection?(input: Input, extensions: string[]): string | undefined;
  /**
   * Bad input that `input` lets through. A new restriction goes here, because the journal's entries must still parse.
   * Fields are named from within `data`.
   */
  faults?(input: Input): Fault[];
  /** What is accepted and has no effect. `raw` is the data as it came. */
  warnings?(input: Input, raw: Raw): Fault[];
  /** The same request in the terms that this registry takes. */
  localise?(input: Input, dialect: Dialect): Input;
  /** What this registry cannot take even so. Fields are named from within `data`. */
  unfit?(input: Input, dialect: Dialect): Fault[];
  /** For a raw frame: the clTRID that it already has, and the EPP command that it is. */
  transactionId?(input: Input): string | undefined;
  standsFor?(input: Input): string;
  plan(input: Input, context: Context): Operation;
}

export function defineCommand<Input>(
  command: Pick<Command<Input>, 'input'> & Omit<Command<NoInfer<Input>>, 'input'>,
): Command<Input> {
  return command;
}

export function defineWrite<Choices>(write: Omit<Write<Choices>, 'kind'>): Write<Choices> {
  return { kind: 'write', ...write };
}

export function singleRead(frame: Frame, subjects: Subject[] = []): Read {
  return { kind: 'read', subjects, frames: [frame], run: (ask) => ask(frame) };
}

/** The parts of a write whose frame is fixed by its request alone. */
export function fixedFrame(frame: Frame): Pick<Write<null>, 'preview' | 'choose' | 'frame'> {
  return { preview: () => ({ frame }), choose: () => Promise.resolve({ choices: null }), frame: () => frame };
}
