import type { Status } from '../inputs/status';
import { applied, type Inquiry, type Sign, UNAPPLIED, unappliedUnlessRefused } from '../operation';
import { type Verdict, worthRepeating } from '../operation';
import { CODES } from '../result-codes';
import type { ObjectInfo } from './objects';
import { timingOf } from './timing';

export function objectsToEmptyUpdate(isEmpty: boolean, extensions: string[]): string | undefined {
  return isEmpty && extensions.length === 0 ? 'must add, remove or change something' : undefined;
}

/** Everything added is there, and everything removed is gone, unless the same update adds it again. */
export function listSigns(shown: string[], added: string[] = [], removed: string[] = []): Sign[] {
  const has = (items: string[], item: string) => items.some((one) => sameText(one, item));
  return [
    ...added.map((item) => has(shown, item)),
    ...removed.filter((item) => !has(added, item)).map((item) => !has(shown, item)),
  ];
}

/** A status that is removed and added again, for a new reason, looks the same as before. */
export function statusSigns({ status }: ObjectInfo, added: Status[] = [], removed: Status[] = []): Sign[] {
  const [more, fewer] = [added.map(({ s }) => s), removed.map(({ s }) => s)];
  const renewed = more.filter((name) => fewer.includes(name));
  return [...listSigns(status, more, fewer), ...renewed.map(() => undefined)];
}

export function statusEffect(added: Status[] = [], removed: Status[] = []): Record<string, boolean> {
  return Object.fromEntries([
    ...removed.map(({ s }) => [s, false] as const),
    ...added.map(({ s }) => [s, true] as const),
  ]);
}

/** Where only case or spaces differ, either the registry has folded the new value, or that was the change. */
export function valueSigns(shown: string | undefined, asked: string | undefined): Sign[] {
  if (asked === undefined) return [];
  return [(shown ?? '') === asked.trim() || (sameText(shown ?? '', asked) ? undefined : false)];
}

// Registries fold letter case and spaces in what they store.
export function sameText(one: string, other: string): boolean {
  const fold = (text: string) => text.normalize().trim().replace(/\s+/g, ' ').toLowerCase();
  return fold(one) === fold(other);
}

/** Compares what the object now shows with what the update asked for. */
export function judgeUpdate<Info extends ObjectInfo>(
  info: Info | undefined,
  signsIn: (info: Info) => Sign[],
  inquiry: Inquiry,
): Verdict {
  // With no object of ours to change, a resend is refused, and that refusal is as true as any answer.
  if (!info) return UNAPPLIED;
  const signs = signsIn(info);
  const isAsAsked = signs.length > 0 && signs.every(Boolean);
  const timing = timingOf(info.upDate, inquiry);

  // Another registrar's object may be shown only in part, so that whatever we meant to remove looks removed.
  if (info.clID !== undefined && !inquiry.isOurs(info.clID)) {
    const mayBeOurDoing = !signs.includes(false) && timing === 'during';
    return mayBeOurDoing ? worthRepeating('the object has changed, but is not shown as ours') : UNAPPLIED;
  }
  // A registry may leave `upDate` alone until a pending update ends.
  if (info.status.includes('pendingUpdate') && !isAsAsked) {
    if (timing === 'during') return applied(null, { pending: true });
    return worthRepeating('an update is pending, and it may be an earlier one');
  }
  const isLocked = info.status.some((status) => /^pending|UpdateProhibited$/.test(status));
  const unapplied = unappliedUnlessRefused(CODES.policyError, ...(isLocked ? [] : [CODES.statusProhibits]));
  // An object that was as asked long before explains a refusal by itself.
  if (timing === 'before') return isAsAsked ? UNAPPLIED : unapplied;
  if (isAsAsked) return applied(null);
  if (!signs.includes(false)) return worthRepeating('the registry does not show all that the update changes');
  // An update is applied whole or not at all, but a registry may store a value in a form of its own.
  const isPartlyShown = signs.includes(true) && info.upDate !== undefined;
  return isPartlyShown ? worthRepeating('the object has just changed, and shows only a part of the update') : unapplied;
}
