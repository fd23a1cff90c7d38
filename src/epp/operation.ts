import type { Frame } from './frame';
import type { Result } from './reply';
import type { Response } from './response/response';

/** Sends a frame that changes nothing, as often as it takes to get an answer. */
export type SendRead = (frame: Frame) => Promise<Response>;

/** An object at the registry, such as `domain:example.test`. */
export type Subject = string;

export interface Read {
  kind: 'read';
  subjects: Subject[];
  /** The frames that are known before any answer. */
  frames: Frame[];
  run(ask: SendRead): Promise<Response>;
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
  prepare(ask: SendRead, recent: RecentWrites): Promise<{ choices: Choices } | { answer: Response }>;
  frame(choices: Choices): Frame;
  /** Adds to a successful response what the registry does not say. */
  complete?(choices: Choices, response: Response): Response;
  /** Completes a successful result with a further look-up, where the response left something out. */
  followUp?(choices: Choices, result: Result, ask: SendRead): Promise<Result>;
  /** What a successful write left its object with. Without this, anything may have changed. */
  effect?(choices: Choices, result: Result): Effect | undefined;
  /** Finds out whether the frame took effect, after its answer was lost. Throws when it is worth asking again. */
  verify(choices: Choices, verification: VerifyContext): Promise<Verdict>;
}

export type Operation = Read | Write;

/** What a write left its object with. A look-up that shows otherwise may be lagging. The journal stores it. */
export interface Effect {
  created?: true;
  crDate?: string;
  /** Whether this login is the sponsor, after a transfer. */
  isOurs?: boolean;
  /** `day` is the date as the registry wrote it. `null`: it may have moved, and the registry did not say where to. */
  expiry?: { time: number; day?: string } | null;
  /** `true` for a status that was set, `false` for one that was removed. */
  status?: Record<string, boolean>;
  /** Other values, under names that the object's commands agree on. `null`: removed. */
  values?: Record<string, string | null>;
  /** The id that a contact was created under, which may not be the one given. */
  idRewrite?: IdRewrite;
  /** The object under the name that the registry gave it. The entry is found under this subject too. */
  subject?: Subject;
}

export interface IdRewrite {
  given: string;
  assigned: string;
}

/** This login's successful writes of the last `readLagMs`, which the registry's reads may not show yet. */
export interface RecentWrites {
  registrarId: string;
  /** Oldest first, each with the registry's time just before it was sent. */
  to(subject: Subject): { effect?: Effect; registryTime: number }[];
  /** Repeats a look-up until it is current, or until reads can no longer be behind those writes. */
  readUntil<T>(read: () => Promise<T>, isCurrent: (answer: T) => boolean): Promise<T>;
}

export interface VerifyContext {
  ask: SendRead;
  isOurs: (registrarId: string | undefined) => boolean;
  /** Places a date that the registry reports against the time in which the write can have been applied. */
  when: (date: string | undefined) => Timing;
  /** Whether a date of the registry's may have been reached by now. */
  mayHavePassed: (date: string) => boolean;
  /** This login's earlier successful writes to the object, latest first. */
  history: () => Promise<EarlierWrite[]>;
  /** Whether the registry's reads may lag at all, the look-up before the write included. */
  readsMayLag: boolean;
  /** The read is made too soon after the loss to be sure of showing the write. */
  isEarly: boolean;
  /** A resend was refused in the way that only the first attempt explains: see `repeatRefusals`. */
  isRepeatRefused: boolean;
  /** What this registry has been seen to make of a contact's id; nothing before its first answer to a create. */
  idRewrite: () => Promise<IdRewrite | undefined>;
}

export interface EarlierWrite {
  command: string;
  /** The `op` of its request. */
  op?: string;
  /** The `data` of its reply. */
  data: Record<string, unknown> | null;
  /** It came less than `readLagMs` before the write that is being judged. */
  isRecent: boolean;
}

export type Timing = 'before' | 'during' | 'unclear';

export type Verdict =
  /** `isCertain`: no earlier state of the object looks the same, so even a lagging read proves it. */
  | { kind: 'applied'; pending: boolean; data: Record<string, unknown> | null; isCertain?: true }
  /**
   * `repeatRefusals`: the codes with which a resend is refused if the first attempt was applied after all, and that
   * nothing in this read explains otherwise. `mustRefuseRepeat`: every registry refuses, so a resend need not wait.
   */
  | { kind: 'unapplied'; repeatRefusals?: number[]; mustRefuseRepeat?: boolean }
  /**
   * `repeatable`: applying it twice is the same as applying it once, so a resend can still bring a real answer.
   * `showsNothing`: the registry shows no sign of the write at all, but would not if it had been applied.
   */
  | { kind: 'undecidable'; reason: string; repeatable?: boolean; showsNothing?: boolean };

export const UNAPPLIED: Verdict = { kind: 'unapplied' };

export function unappliedUnlessRefused(...repeatRefusals: number[]): Verdict {
  return { kind: 'unapplied', repeatRefusals };
}

export function applied(data: Record<string, unknown> | null, { pending = false, isCertain = false } = {}): Verdict {
  return { kind: 'applied', pending, data, ...(isCertain && { isCertain }) };
}

export function undecidable(reason: string): Verdict {
  return { kind: 'undecidable', reason };
}

export function unobservable(reason: string): Verdict {
  return { kind: 'undecidable', reason, showsNothing: true };
}

export function safeToResend(reason: string): Verdict {
  return { kind: 'undecidable', reason, repeatable: true };
}

/** Whether an info response shows one requested change; `undefined` when the registry does not show such things. */
export type Evidence = boolean | undefined;

export function defineWrite<Choices>(write: Omit<Write<Choices>, 'kind'>): Write<Choices> {
  return { kind: 'write', ...write };
}

export function singleRead(frame: Frame, subjects: Subject[] = []): Read {
  return { kind: 'read', subjects, frames: [frame], run: (ask) => ask(frame) };
}

/** The parts of a write whose frame is fixed by its request alone. */
export function fixedFrame(frame: Frame): Pick<Write<null>, 'preview' | 'prepare' | 'frame'> {
  return { preview: () => ({ frame }), prepare: () => Promise.resolve({ choices: null }), frame: () => frame };
}
