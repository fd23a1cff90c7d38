import { type Bill, refund } from '../billing/bills';
import { TAGS } from '../protocol/namespaces';
import type { TransactionIds } from '../protocol/response';
import { extend } from './grace';
import { removeDomain } from './links';
import { patternsFitting } from './names';
import type { Domain, PendingCreate } from './objects';
import type { Registry } from './registry';
import { later } from './schedule';

const { epp, domain: tag } = TAGS;

export function needsReview({ settings }: Registry, name: string): boolean {
  return patternsFitting(name).some((pattern) => settings.pendingNames.includes(pattern));
}

export function beginReview(registry: Registry, domain: Domain, bill: Bill): void {
  const { pendingCreateMs } = registry.settings;
  const review: PendingCreate = { status: 'pendingCreate', bill };
  domain.pending = review;
  if (pendingCreateMs === null) return;
  review.cancelTimeout = registry.schedule.at(later(domain.crDate, pendingCreateMs), () => {
    endReview(registry, domain, review, registry.settings.approvePendingCreates);
  });
}

export function endReview(registry: Registry, domain: Domain, review: PendingCreate, approved: boolean): void {
  const { bill } = review;
  review.cancelTimeout?.();
  domain.pending = undefined;
  if (approved) {
    extend(registry, domain, domain.exDate, 'addPeriod', bill);
  } else {
    removeDomain(registry, domain);
    refund(registry, bill, registry.now());
  }
  registry.replicate(domain);
  notifyEnd(registry, domain, bill.ids, approved, approved ? 'Create approved.' : 'Create denied.');
}

/** Tells the sponsor what became of the command with these ids, which was answered 1001. */
export function notifyEnd(
  registry: Registry,
  domain: Domain,
  ids: TransactionIds,
  approved: boolean,
  text: string,
): void {
  const { name, sponsor } = domain;
  const date = registry.now();
  const data = tag('panData', [
    tag('name', name, { paResult: approved ? 1 : 0 }),
    tag('paTRID', [epp.optional('clTRID', ids.clTRID), epp('svTRID', ids.svTRID)]),
    tag('paDate', date),
  ]);
  registry.notify(sponsor, { name, approved, date, text, data });
}
