import { masker } from '../registries/masking';
import type { Effect, Subject } from '../epp/operation';
import type { Outcome, Result } from '../epp/reply';
import { unique } from '../util/values';

/** One frame that was about to leave. */
export interface Attempt {
  transactionId: string;
  /** Milliseconds since 1970, by our clock and by the registry's. */
  time: number;
  registryTime: number;
}

/** A write, from its intent to its outcome. Stored as JSON: a change here needs a new format version. */
export interface Entry {
  id: string;
  time: number;
  /** The account that it was sent with, in case the login's configuration changes. */
  account: string;
  command: string;
  /** As the caller gave it. Its auth codes are masked once the write is settled. */
  data: Record<string, unknown>;
  /** For a keyed write with auth codes: the hashes by which a repeat is recognised after they are masked. */
  digests?: string[];
  subjects: Subject[];
  key?: string;
  /** What a redelivery of its message would be recognised by. */
  fingerprint?: string;
  correlationId?: string;
  includeRaw?: boolean;
  deadline?: number;
  /** What look-ups and chance decided; every resend uses the same. */
  choices?: unknown;
  attempts: Attempt[];
  doubt?: Doubt;
  result?: Result;
  effect?: Effect;
  settledAt?: number;
  /** What the operator wrote on closing it. */
  remark?: string;
}

/** Why a write was reported `unknown`. */
export interface Doubt {
  reason: string;
  /** The registry's answers did not tell. The write is never sent again, but it is looked at again. */
  final: boolean;
  /** The registry's refusal of the last attempt, which is the outcome if no attempt turns out to have been applied. */
  refusal?: Result;
}

export type Change = Partial<Pick<Entry, 'attempts' | 'doubt' | 'result' | 'effect' | 'remark'>> & {
  /** Makes no change if the entry has had more attempts by then. */
  asOfAttempts?: number;
};

/** `open`: in flight or being settled, and nobody was told yet. */
export type EntryStatus = Outcome | 'open';

export function statusOf({ result, doubt }: Entry): EntryStatus {
  return result?.outcome ?? (doubt ? 'unknown' : 'open');
}

/** Every given condition must hold. */
export interface Query {
  id?: string;
  key?: string;
  fingerprint?: string;
  /** Any of these. */
  subjects?: Subject[];
  standings?: EntryStatus[];
  /** Either id of any attempt. */
  transactionId?: string;
  /** Settled after being reported `unknown`, and not yet announced. */
  unannounced?: true;
  /** Not settled yet, or settled at this time or later. */
  unsettledAt?: number;
  since?: number;
  until?: number;
  limit?: number;
}

export const UNSETTLED: EntryStatus[] = ['open', 'unknown'];
/** In any other standing, an entry has freed its key. */
export const HOLDING_A_KEY: EntryStatus[] = [...UNSETTLED, 'done', 'pending'];

/** The record of one login's writes. A change is durable once its promise resolves. Any call may fail. */
export interface Journal {
  add(entry: Entry): Promise<void>;
  /** Returns the entry as it then stands. One that has its result never changes again. */
  change(id: string, change: Change): Promise<Entry>;
  markAnnounced(id: string): Promise<void>;
  /** Latest first. */
  find(query: Query): Promise<Entry[]>;
  /** Removes some of the entries that were settled before then, and says whether there are more. */
  prune(before: number): Promise<boolean>;
  readNote(name: string): Promise<unknown>;
  writeNote(name: string, value: unknown): Promise<void>;
  close(): Promise<void>;
}

export class JournalError extends Error {}

/** Contact was lost while a change was being stored, so it may be there. */
export class UncertainCommit extends JournalError {}

export const PRUNED_AT_ONCE = 500;

/** The entry as it is to be stored. A settled one keeps only the auth codes that its reply must repeat. */
export function forStorage(entry: Entry): Entry {
  if (!entry.result) return entry;
  // A keyed entry of format 1 has no digests, so a repeat is still compared with its data.
  const needsData = entry.key !== undefined && !entry.digests;
  const data = needsData ? entry.data : masker.maskData(entry.data);
  return { settledAt: Date.now(), ...entry, data, choices: masker.maskData(entry.choices) };
}

/** The entry after a change; nothing if it stays as it is. */
export function applyChange(current: Entry, { asOfAttempts = Infinity, ...change }: Change): Entry | undefined {
  if (current.result || current.attempts.length > asOfAttempts) return undefined;
  const { subject } = change.effect ?? {};
  const subjects = subject === undefined ? current.subjects : unique([...current.subjects, subject]);
  return forStorage({ ...current, ...change, subjects });
}

/** For an entry that has just changed. */
export function awaitsAnnouncing({ result, doubt }: Entry): boolean {
  return result !== undefined && doubt !== undefined;
}

export async function countUnsettled(journal: Journal): Promise<{ open: number; unknown: number }> {
  return countsOf(await journal.find({ standings: UNSETTLED }));
}

export function countsOf(unsettled: Entry[]): { open: number; unknown: number } {
  const unknown = unsettled.filter((entry) => statusOf(entry) === 'unknown').length;
  return { open: unsettled.length - unknown, unknown };
}
