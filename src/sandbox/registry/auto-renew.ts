import { type Bill, charge } from '../billing/bills';
import { extend } from './grace';
import type { Domain } from './objects';
import type { Registry } from './registry';
import { addMonths } from './schedule';

const MONTHS = 12;

/** No client asked for it, so `upID` stays, and neither a client status nor a lack of funds prevents it. */
export function autoRenew(registry: Registry, domain: Domain): void {
  const { name, sponsor } = domain;
  const amount = registry.prices.priceOf('renew', name, MONTHS);
  const ids = { svTRID: registry.nextId() };
  const bill: Bill = { registrar: sponsor, operation: 'autoRenew', name, months: MONTHS, amount, ids };
  extend(registry, domain, addMonths(domain.exDate, MONTHS), 'autoRenewPeriod', bill);
  domain.upDate = registry.now();
  charge(registry, bill, domain.upDate);
  registry.replicate(domain);
}
