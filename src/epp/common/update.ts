import type { Status } from '../inputs/status';
import { applied, type VerifyContext, type Evidence, UNAPPLIED, unappliedUnlessRefused } from '../operation';
import { type Verdict, safeToResend } from '../operation';
import { CODES } from '../result-codes';
import type { ObjectInfo } from './objects';
import { timingOf } from './timing';

export function emptyUpdateError(isEmpty: boolean, extensions: string[]): string | undefined {
  return isEmpty && extensions.length === 0 ? 'must add, remove or change something' : undefined;
}

/** Everything added is there, and everything removed is gone, unless the same update adds it again. */
export function listEvidence(shown: string[], added: string[] = [], removed: string[] = []): Evidence[] {
  const has = (items: string[], item: string) => items.some((one) => sameText(one, item));
  return [
    ...added.map((item) => has(shown, item)),
    ...removed.filter((item) => !has(added, item)).map((item) => !has(shown, item)),
  ];
}

/** A status that is removed and added again, for a new reason, looks the same as before. */
export function statusEvidence({ status }: ObjectInfo, added: Status[] = [], removed: Status[] = []): Evidence[] {
  const [more, fewer] = [added.map(({ s }) => s), removed.map(({ s }) => s)];
  const renewed = more.filter((name) => fewer.includes(name));
  return [...listEvidence(status, more, fewer), ...renewed.map(() => undefined)];
}

export function statusEffect(added: Status[] = [], removed: Status[] = []): Record<string, boolean> {
  return Object.fromEntries([
    ...removed.map(({ s }) => [s, false] as const),
    ...added.map(({ s }) => [s, true] as const),
  ]);
}

/** Where only case or spaces differ, either the registry has folded the new value, or that was the change. */
export function valueEvidence(shown: string | undefined, asked: string | undefined): Evidence[] {
  if (asked === undefined) return [];
  return [(shown ?? '') === asked.trim() || (sameText(shown ?? '', asked) ? undefined : false)];
}

// Registries fold letter case and spaces in what they store.
export function sameText(one: string, other: string): boolean {
  const fold = (text: string) => text.normalize().trim().replace(/\s+/g, ' ').toLowerCase();
  return fold(one) === fold(other);
}

/** Compares what the object now shows with what the update asked for. */
export function verifyUpdate<Info extends ObjectInfo>(
  info: Info | undefined,
  evidenceIn: (info: Info) => Evidence[],
  verification: VerifyContext,
): Verdict {
  // With no object of ours to change, a resend is refused, and that refusal is as true as any answer.
  if (!info) return UNAPPLIED;
  const evidence = evidenceIn(info);
  const isAsAsked = evidence.length > 0 && evidence.every(Boolean);
  const timing = timingOf(info.upDate, verification);

  // Another registrar's object may be shown only in part, so that whatever we meant to remove looks removed.
  if (info.clID !== undefined && !verification.isOurs(info.clID)) {
    const mayBeOurDoing = !evidence.includes(false) && timing === 'during';
    return mayBeOurDoing ? safeToResend('the object has changed, but is not shown as ours') : UNAPPLIED;
  }
  // A registry may leave `upDate` alone until a pending update ends.
  if (info.status.includes('pendingUpdate') && !isAsAsked) {
    if (timing === 'during') return applied(null, { pending: true });
    return safeToResend('an update is pending, and it may be an earlier one');
  }
  const isLocked = info.status.some((status) => /^pending|UpdateProhibited$/.test(status));
  const unapplied = unappliedUnlessRefused(CODES.policyError, ...(isLocked ? [] : [CODES.statusProhibits]));
  // An object that was as asked long before explains a refusal by itself.
  if (timing === 'before') return isAsAsked ? UNAPPLIED : unapplied;
  if (isAsAsked) return applied(null);
  if (!evidence.includes(false)) return safeToResend('the registry does not show all that the update changes');
  // An update is applied whole or not at all, but a registry may store a value in a form of its own.
  const isPartlyShown = evidence.includes(true) && info.upDate !== undefined;
  return isPartlyShown ? safeToResend('the object has just changed, and shows only a part of the update') : unapplied;
}
