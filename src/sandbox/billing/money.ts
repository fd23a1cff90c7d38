import { matchingPatterns } from '../registry/names';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d{0,15})(?:\.(\d{0,2})0*)?$/;
export const OPERATIONS = ['create', 'renew', 'transfer', 'restore'] as const;
const STANDARD_RATES = { create: 12_00n, renew: 12_00n, transfer: 12_00n, restore: 40_00n };
const PREMIUM_RATES = { create: 120_00n, renew: 120_00n, transfer: 120_00n };

export type Operation = (typeof OPERATIONS)[number];

/** Hundredths of the registry's currency. */
export type Cents = bigint;

/** Parses an XML Schema decimal. Returns `undefined` unless it is a whole number of cents. */
export function parseMoney(text: string): Cents | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign = '', units = '', cents = ''] = match;
  return BigInt(sign + units + cents.padEnd(2, '0'));
}

export function formatMoney(amount: Cents): string {
  if (amount < 0n) return `-${formatMoney(-amount)}`;
  return `${String(amount / 100n)}.${String(amount % 100n).padStart(2, '0')}`;
}

/** One registrar's funds. */
export class Account {
  /** Charges minus refunds since `limit` was set. */
  spent: Cents = 0n;
  /** Whether a low-balance notice was queued and the funds have stayed low since. */
  warned = false;

  /** Without a limit, the funds never run out. */
  constructor(readonly limit?: Cents) {}

  get funds(): Cents | undefined {
    return this.limit === undefined ? undefined : this.limit - this.spent;
  }
}

/** Prices per year, except for a restore, which has a flat price. */
export type Rates = Partial<Record<Operation, Cents>>;

/** The standard and premium prices. The setters change only the rates that they are given. */
export class PriceList {
  private standard = STANDARD_RATES;
  /** Premium rates by name pattern. An operation with no rate here costs the standard rate. */
  private readonly premium = new Map<string, Rates>([['premium*', PREMIUM_RATES]]);

  setStandard(rates: Rates): void {
    this.standard = { ...this.standard, ...rates };
  }

  setPremium(pattern: string, rates: Rates | null): void {
    if (rates) this.premium.set(pattern, { ...this.premium.get(pattern), ...rates });
    else this.premium.delete(pattern);
  }

  isPremium(name: string): boolean {
    return this.premiumRates(name) !== undefined;
  }

  /** The price for part of a year is rounded to the nearest cent. */
  priceOf(operation: Operation, name: string, months: number): Cents {
    const rate = this.premiumRates(name)?.[operation] ?? this.standard[operation];
    return operation === 'restore' ? rate : (rate * BigInt(months) + 6n) / 12n;
  }

  private premiumRates(name: string): Rates | undefined {
    const pattern = matchingPatterns(name).find((candidate) => this.premium.has(candidate));
    return pattern === undefined ? undefined : this.premium.get(pattern);
  }
}
