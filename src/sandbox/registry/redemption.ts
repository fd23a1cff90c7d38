import type { Bill } from '../billing/bills';
import type { TransactionIds } from '../protocol/response';
import { removeDomain } from './links';
import type { Domain, PendingDelete } from './objects';
import { notifyEnd } from './pending';
import type { Registry } from './registry';
import { later } from './schedule';

// RFC 3915:  redemptionPeriod → pendingDelete → purged
//              ↓ request  ↑ no report in time
//            pendingRestore → report → restored
//
// Each stage counts from when the one before was due, so that one jump of the clock can pass through several.

export function beginRedemption(registry: Registry, domain: Domain, ids: TransactionIds, now: string): void {
  const redeemableUntil = later(now, registry.settings.redemptionMs);
  const deletion: PendingDelete = { status: 'pendingDelete', stage: 'redemptionPeriod', redeemableUntil, ids };
  domain.pending = deletion;
  awaitRestore(registry, domain, deletion, now);
}

export function beginRestore(registry: Registry, domain: Domain, deletion: PendingDelete, bill: Bill): void {
  const reportDue = later(registry.now(), registry.settings.restoreReportMs);
  deletion.restoreFee = bill.amount;
  enter(registry, domain, deletion, 'pendingRestore', reportDue, () =>
    awaitRestore(registry, domain, deletion, reportDue),
  );
}

export function completeRestore(domain: Domain, deletion: PendingDelete): void {
  deletion.cancelTimeout?.();
  domain.pending = undefined;
}

function awaitRestore(registry: Registry, domain: Domain, deletion: PendingDelete, since: string): void {
  const until = deletion.redeemableUntil > since ? deletion.redeemableUntil : since;
  enter(registry, domain, deletion, 'redemptionPeriod', until, () => awaitPurge(registry, domain, deletion, until));
}

function awaitPurge(registry: Registry, domain: Domain, deletion: PendingDelete, since: string): void {
  enter(registry, domain, deletion, 'pendingDelete', later(since, registry.settings.pendingDeleteMs), () => {
    removeDomain(registry, domain);
    notifyEnd(registry, domain, deletion.ids, true, 'Domain purged.');
  });
}

function enter(
  registry: Registry,
  domain: Domain,
  deletion: PendingDelete,
  stage: PendingDelete['stage'],
  until: string,
  next: () => void,
): void {
  deletion.cancelTimeout?.();
  deletion.stage = stage;
  deletion.cancelTimeout = registry.schedule.at(until, () => {
    next();
    registry.replicate(domain);
  });
}
