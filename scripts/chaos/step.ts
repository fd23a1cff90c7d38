import type { Reply } from '../../src/epp/reply';
import type { Change, DomainSnapshot } from '../../src/sandbox';
import { type Order, outcomeOf, type Write } from './billing';
import type { Quirks } from './quirks';

/** One write that billing wants made once, with every attempt at it. */
export interface Step extends Write {
  id: string;
  quirks: Quirks;
  /** `either` is for a renew that an auto-renewal may overtake. */
  expects: 'success' | 'refusal' | 'either';
  attempts: Attempt[];
  /** The length of the registry's history when the step began. */
  historyStart: number;
  /** Whether a fault hit one of its frames. */
  wasSpoiled?: boolean;
  /** A lost renew near the expiry may be impossible to tell from an auto-renewal. */
  isNearExpiry?: boolean;
  /** At the registry, when the outcome became known. */
  domain?: Pick<DomainSnapshot, 'exDate' | 'authInfo'>;
}

export interface Attempt {
  order: Order;
  /** Another party had just changed the domain, so eppq could not know that its look-up was stale. */
  followsForeignChange: boolean;
  /** The length of the registry's history when the order was answered. */
  historyEnd?: number;
}

const COMPOSED = ['updateNameservers', 'updateAutoRenew'];

export const registrarOf = (login: string) => login.replace('ote-', 'reg-');
export const objectOf = ({ data }: Write) => String(data.id ?? data.name);

export function repliesTo({ attempts }: Step): Reply[] {
  return attempts.flatMap(({ order }) => order.copies.flat());
}

export function outcomeOfStep(step: Step): ReturnType<typeof outcomeOf> {
  if (repliesTo(step).some(({ success }) => success)) return 'succeeded';
  const last = step.attempts.at(-1);
  return last ? outcomeOf(last.order) : 'unanswered';
}

/** Whether this entry of the registry's history is the change that the write asks for. */
export function isChangeFor(write: Write, { name, registrar, command, op }: Change): boolean {
  return (
    name === objectOf(write) &&
    registrar === registrarOf(write.login) &&
    command === (COMPOSED.includes(write.command) ? 'updateDomain' : write.command) &&
    op === write.data.op
  );
}

/** A refusal that says it would be the same the next time. */
export function isFinalRefusal({ outcome, error }: Reply): boolean {
  return outcome === 'invalid' || (outcome === 'refused' && !error?.retryable);
}
