import type { Reply } from '../../src/epp/reply';
import type { Change, DomainSnapshot } from '../../src/sandbox';
import { type Order, outcomeOf, type Write } from './billing';
import type { Quirks } from './quirks';

/** One write that billing wants applied exactly once, with all its attempts. */
export interface Step extends Write {
  id: string;
  quirks: Quirks;
  /** `either` is for a renew that races with an auto-renewal. */
  expects: 'success' | 'refusal' | 'either';
  attempts: Attempt[];
  /** The length of the registry's history when the step began. */
  historyStart: number;
  /** Whether a fault was injected into one of the step's writes. */
  wasFaultInjected?: boolean;
  /** A lost renew near the expiry may be impossible to tell from an auto-renewal. */
  isNearExpiry?: boolean;
  /** The domain's state at the registry when the outcome became known. */
  domain?: Pick<DomainSnapshot, 'exDate' | 'authInfo'>;
}

export interface Attempt {
  order: Order;
  /** Another party had just changed the domain, so eppq could not know that its look-up was stale. */
  followsForeignChange: boolean;
  /** The length of the registry's history when the order was answered. */
  historyEnd?: number;
}

/** The commands that eppq sends as an `updateDomain`. */
const SENT_AS_UPDATE = ['updateNameservers', 'updateAutoRenew'];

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
    command === (SENT_AS_UPDATE.includes(write.command) ? 'updateDomain' : write.command) &&
    op === write.data.op
  );
}

/** Whether the reply is a refusal that a retry would not change. */
export function isFinalRefusal({ outcome, error }: Reply): boolean {
  return outcome === 'invalid' || (outcome === 'refused' && !error?.retryable);
}
