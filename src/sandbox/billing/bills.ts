import type { TransactionIds } from '../protocol/response';
import type { Registry } from '../registry/registry';
import { Account } from './account';
import { warnIfLow } from './low-balance';
import { type Cents, formatMoney } from './money';
import type { Operation } from './prices';

/** What one command costs. The price is that of its day, however late it is completed or refunded. */
export interface Bill {
  registrar: string;
  operation: Operation | 'autoRenew';
  name: string;
  months: number;
  amount: Cents;
  ids: TransactionIds;
}

export function charge(registry: Registry, bill: Bill, time: string): void {
  reserve(registry, bill);
  book(registry, bill, time);
}

export function refund(registry: Registry, bill: Bill, time: string): void {
  release(registry, bill);
  const entry = entryFor(registry, { ...bill, amount: -bill.amount }, time);
  registry.ledger.push({ ...entry, operation: 'refund', refunds: bill.operation });
}

/** Takes the money but leaves the ledger alone, so that what completes later cannot find the funds gone. */
export function reserve(registry: Registry, { registrar, amount }: Bill): void {
  registry.accountOf(registrar).spent += amount;
  warnIfLow(registry, registrar);
}

export function release(registry: Registry, bill: Bill): void {
  reserve(registry, { ...bill, amount: -bill.amount });
}

/** Enters what was reserved in the ledger. */
export function book(registry: Registry, bill: Bill, time: string): void {
  registry.ledger.push(entryFor(registry, bill, time));
}

export function setFunds(registry: Registry, registrar: string, funds: Cents | undefined): void {
  registry.accounts.set(registrar, new Account(funds));
  warnIfLow(registry, registrar);
}

function entryFor({ currency }: Registry, { registrar, operation, name, months, amount, ids }: Bill, time: string) {
  return { registrar, operation, name, months, amount: formatMoney(amount), currency, ...ids, time };
}
