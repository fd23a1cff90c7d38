import { type Bill, refund } from '../billing/bills';
import type { Domain, Grace, RgpStatus } from './objects';
import type { Registry } from './registry';
import { later } from './schedule';

/** Gives a domain the expiry that a bill paid for, and opens the time in which a delete undoes both. */
export function extend(registry: Registry, domain: Domain, exDate: string, status: Grace['status'], bill: Bill): void {
  const { graceMs } = registry.settings;
  const now = registry.now();
  const gainedMs = Date.parse(exDate) - Date.parse(domain.exDate);
  // What an earlier sponsor paid is not for a later one to undo.
  domain.graces = status === 'transferPeriod' ? [] : openGraces(domain, now);
  if (graceMs > 0) domain.graces.push({ status, bill, gainedMs, until: later(now, graceMs) });
  domain.exDate = exDate;
}

function openGraces({ graces }: Domain, now: string): Grace[] {
  return graces.filter(({ until }) => until > now);
}

/** Takes the time back too, or a restore would bring years that nobody has paid for. */
export function refundGraces(registry: Registry, domain: Domain, now: string): Grace[] {
  const graces = openGraces(domain, now);
  for (const { bill, gainedMs } of graces) {
    refund(registry, bill, now);
    domain.exDate = later(domain.exDate, -gainedMs);
  }
  domain.graces = [];
  return graces;
}

export function rgpStatusesOf(domain: Domain, now: string): RgpStatus[] {
  if (domain.pending?.status === 'pendingDelete') return [domain.pending.stage];
  return [...new Set(openGraces(domain, now).map(({ status }) => status))];
}
