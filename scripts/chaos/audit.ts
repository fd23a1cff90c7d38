import type { Event } from '../../src/epp/event';
import type { Sandbox } from '../../src/sandbox';
import { outcomeOf } from './billing';
import { isChangeFor, isFinalRefusal, objectOf, outcomeOfStep, registrarOf, repliesTo, type Step } from './step';
import { excessUnknowns } from './unknowns';

interface Evidence {
  sandbox: Pick<Sandbox, 'history' | 'ledger' | 'notices' | 'domain'>;
  steps: Step[];
  events: Event[];
}

/** A step, with what it did at the registry. */
interface Effect {
  step: Step;
  /** The positions of its changes in the registry's history. */
  changes: number[];
  charges: number;
}

const CHARGED_AT_ONCE = ['createDomain', 'renewDomain'];

/** Holds all that billing was told against the registry's own records. */
export function audit({ sandbox, steps, events }: Evidence) {
  const { effects, unasked } = attribute(sandbox, steps);
  const where = (isFault: (effect: Effect) => boolean) => effects.filter(isFault).map(({ step }) => describeStep(step));
  // A step that ended `unknown` ended its story, so its domain is still as the step left it.
  const domainAfter = (step: Step) => step.domain ?? sandbox.domain(objectOf(step));
  return {
    'double charges': where(({ charges }) => charges > 1),
    'changes made twice': where(({ changes, charges }) => changes.length > 1 && charges <= 1),
    'changes that nobody asked for': unasked,
    'reported, but not applied': where(isFalseSuccess),
    'refused or unsent, but applied': where(isFalseFailure),
    'auth codes never told': where((effect) => isAuthCodeUntold(effect, domainAfter(effect.step)?.authInfo)),
    'wrong expiry dates': where(({ step }) => hasWrongExpiry(step, domainAfter(step)?.exDate)),
    'refused without cause': where(
      ({ step, changes }) => hasNeedlessRefusal(step) || (changes.length === 0 && hasFailed(step)),
    ),
    'applied, though it had to be refused': where(
      ({ step, changes }) => step.expects === 'refusal' && changes.length > 0,
    ),
    'requests without an answer': where(({ step }) =>
      step.attempts.some(({ order }) => outcomeOf(order) === 'unanswered'),
    ),
    'too many unknown outcomes': excessUnknowns(steps),
    'lost notices': ['ote-a', 'ote-b'].flatMap((login) => lostNotices(login, sandbox, events)),
  };
}

export function describeStep(step: Step): string {
  const { id, login, command, data, attempts, quirks, isNearExpiry } = step;
  const said = attempts.map(({ order }) =>
    order.copies
      .flat()
      .map(({ outcome, error, resultCode, recovered }) =>
        [outcome, resultCode ?? error?.type, recovered && 'recovered'].filter(Boolean).join(' '),
      ),
  );
  const followsForeignChange = attempts.some((attempt) => attempt.followsForeignChange);
  const facts = Object.entries({ ...quirks, isNearExpiry, followsForeignChange }).flatMap(([fact, isSo]) =>
    isSo ? fact : [],
  );
  const what = [id, login, command, data.op].filter(Boolean).join(' ');
  return `${what} [${facts.join(', ')}]: ${said.map((replies) => replies.join(', ')).join('; then ')}`;
}

/** Gives each change to the latest step that had asked for it by then, and each charge to the step of its change. */
function attribute({ history, ledger }: Evidence['sandbox'], steps: Step[]) {
  const effects = steps.map((step): Effect => ({ step, changes: [], charges: 0 }));
  const byObject = new Map<string, Effect[]>();
  for (const effect of effects) {
    const name = objectOf(effect.step);
    byObject.set(name, [...(byObject.get(name) ?? []), effect]);
  }
  const byTransaction = new Map<string, Effect>();
  const unasked: string[] = [];
  for (const [position, change] of history.entries()) {
    const effect = byObject
      .get(change.name)
      ?.findLast(({ step }) => step.historyStart <= position && isChangeFor(step, change));
    effect?.changes.push(position);
    if (effect) byTransaction.set(change.svTRID, effect);
    else unasked.push(`${change.name} ${change.registrar} ${change.command}`);
  }
  for (const { svTRID } of ledger) {
    const effect = byTransaction.get(svTRID);
    if (effect) effect.charges++;
  }
  return { effects, unasked };
}

/** An auto-renewal is no change of ours, so a renew that takes one for its own is found here. */
function isFalseSuccess({ step, changes, charges }: Effect): boolean {
  const isMissing = changes.length === 0 || (CHARGED_AT_ONCE.includes(step.command) && charges === 0);
  return isMissing && outcomeOfStep(step) === 'succeeded';
}

/** A retry that succeeds does not excuse an attempt that was applied and said that it was not. */
function isFalseFailure({ step, changes }: Effect): boolean {
  const [first] = changes;
  if (first === undefined) return false;
  for (const { order, historyEnd = 0 } of step.attempts) {
    if (order.copies.flat().some(({ success }) => success)) return false;
    if (outcomeOf(order) === 'failed' && first < historyEnd) return true;
  }
  return outcomeOfStep(step) === 'failed';
}

function isAuthCodeUntold({ step, changes }: Effect, authInfo: string | undefined): boolean {
  if (step.command !== 'createDomain' || step.data.authInfo !== undefined || changes.length === 0) return false;
  const successes = repliesTo(step).filter(({ success }) => success);
  return outcomeOfStep(step) === 'failed' || successes.some(({ data }) => data?.authInfo !== authInfo);
}

function hasWrongExpiry(step: Step, exDate = ''): boolean {
  if (!CHARGED_AT_ONCE.includes(step.command)) return false;
  const shown = step.quirks.datesToTheDay ? `${exDate.slice(0, 10)}T00:00:00.000Z` : exDate;
  return repliesTo(step).some(({ success, data }) => success && data?.exDate !== shown);
}

function hasFailed(step: Step): boolean {
  return step.expects === 'success' && outcomeOfStep(step) === 'failed';
}

/** Only another party's change excuses a stale look-up: eppq knows of its own. */
function hasNeedlessRefusal({ expects, attempts }: Step): boolean {
  const unexcused = attempts.filter(({ followsForeignChange }) => !followsForeignChange);
  return expects === 'success' && unexcused.some(({ order }) => order.copies.flat().some(isFinalRefusal));
}

/** An event may come twice, but then with the same id. */
function lostNotices(login: string, sandbox: Evidence['sandbox'], events: Event[]): string[] {
  const notices = sandbox.notices(registrarOf(login));
  const transfers = events.filter(({ registry, type }) => registry === login && type.startsWith('transfer.'));
  const distinct = new Map(transfers.map(({ id, data }) => [id, data as { name: string; trStatus: string }]));
  const describe = ({ name, trStatus }: { name?: string; trStatus?: string }) =>
    `${login} ${name ?? ''} ${trStatus ?? ''}`;
  const { extra, missing } = compare([...distinct.values()].map(describe), notices.map(describe));
  return [
    ...missing,
    ...extra.map((notice) => `${notice} came with two ids`),
    ...notices.filter(({ acknowledged }) => !acknowledged).map((notice) => `${describe(notice)} is still queued`),
  ];
}

/** The difference between two lists, repeats counted. */
function compare(found: string[], expected: string[]) {
  const less = (list: string[], taken: string[]) => {
    const counts = new Map<string, number>();
    for (const item of taken) counts.set(item, (counts.get(item) ?? 0) + 1);
    return list.filter((item) => {
      const left = counts.get(item) ?? 0;
      counts.set(item, left - 1);
      return left <= 0;
    });
  };
  return { extra: less(found, expected), missing: less(expected, found) };
}
