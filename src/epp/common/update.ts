import type { Status } from '../inputs/status';
import {
  applied,
  type Evidence,
  safeToResend,
  timingOf,
  UNAPPLIED,
  unappliedUnlessRefused,
  type Verdict,
  type VerifyContext,
} from '../operation';
import { CODES } from '../result-codes';
import type { ObjectInfo } from './objects';

export function emptyUpdateError(isEmpty: boolean, extensions: string[]): string | undefined {
  return isEmpty && extensions.length === 0 ? 'must add, remove or change something' : undefined;
}

/** Checks that each added item is shown and each removed item is not, unless the same update adds it again. */
export function listEvidence(shown: string[], added: string[] = [], removed: string[] = []): Evidence[] {
  const has = (items: string[], item: string) => items.some((one) => sameText(one, item));
  return [
    ...added.map((item) => has(shown, item)),
    ...removed.filter((item) => !has(added, item)).map((item) => !has(shown, item)),
  ];
}

/** The evidence for status changes. A status that is removed and added again, to change its reason, proves nothing. */
export function statusEvidence({ status }: ObjectInfo, added: Status[] = [], removed: Status[] = []): Evidence[] {
  const [addedNames, removedNames] = [added.map(({ s }) => s), removed.map(({ s }) => s)];
  const readded = addedNames.filter((name) => removedNames.includes(name));
  return [...listEvidence(status, addedNames, removedNames), ...readded.map(() => undefined)];
}

export function statusEffect(added: Status[] = [], removed: Status[] = []): Record<string, boolean> {
  return Object.fromEntries([
    ...removed.map(({ s }) => [s, false] as const),
    ...added.map(({ s }) => [s, true] as const),
  ]);
}

/**
 * The evidence for one changed value. A difference only in letter case or spacing proves nothing: either the registry
 * normalised the new value, or that difference was the requested change.
 */
export function valueEvidence(shown: string | undefined, asked: string | undefined): Evidence[] {
  if (asked === undefined) return [];
  return [(shown ?? '') === asked.trim() || (sameText(shown ?? '', asked) ? undefined : false)];
}

// Ignores letter case and spacing, because registries normalise both in what they store.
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
  // If the object is absent or hidden, a resend gets a refusal from the registry, which is then the true result.
  if (!info) return UNAPPLIED;
  const evidence = evidenceIn(info);
  const matchesRequest = evidence.length > 0 && evidence.every(Boolean);
  const timing = timingOf(info.upDate, verification);

  // The info of another registrar's object may be incomplete, so everything that we meant to remove looks removed.
  if (info.clID !== undefined && !verification.isOurs(info.clID)) {
    const mayBeOurChange = !evidence.includes(false) && timing === 'during';
    return mayBeOurChange ? safeToResend('the object has changed, but is not shown as ours') : UNAPPLIED;
  }
  // A registry may not change `upDate` until a pending update has ended.
  if (info.status.includes('pendingUpdate') && !matchesRequest) {
    if (timing === 'during') return applied(null, { pending: true });
    return safeToResend('an update is pending, and it may be an earlier one');
  }
  const isLocked = info.status.some((status) => /^pending|UpdateProhibited$/.test(status));
  const unapplied = unappliedUnlessRefused(CODES.policyError, ...(isLocked ? [] : [CODES.statusProhibits]));
  // The object has not changed since before the write. If it already had the requested values, a resend may be refused
  // for that reason alone, so a refusal would not show that the first attempt was applied.
  if (timing === 'before') return matchesRequest ? UNAPPLIED : unapplied;
  if (matchesRequest) return applied(null);
  if (!evidence.includes(false)) return safeToResend('the registry does not show all that the update changes');
  // Updates are atomic, so a partial match may mean that the registry stored some value in a different form.
  const isPartlyShown = evidence.includes(true) && info.upDate !== undefined;
  return isPartlyShown ? safeToResend('the object has just changed, and shows only a part of the update') : unapplied;
}
