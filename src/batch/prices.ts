// Parses prices as spreadsheets show them: with thousands separators, a decimal comma, and a currency sign or code.

export type ParsedPrice = { amount: string; currency?: string; fault?: undefined } | { fault: string };

const CURRENCY_MARK = String.raw`[\p{L}\p{Sc}]+\.?`;
const PRICE = new RegExp(String.raw`^(${CURRENCY_MARK})?\s*(\d(?:[\d.,'’\s]*\d)?)\s*(${CURRENCY_MARK})?$`, 'u');
/** Matches groups of three digits, or of two as in India, followed by the decimals. */
const GROUPED = /^([1-9]\d{0,2}([.,'’\s])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?$/;
/** The signs that mean one currency only. Signs such as `$` and `kr` stand for several. */
const SIGNS = new Map(Object.entries({ '€': 'EUR', '£': 'GBP', US$: 'USD' }));

/** Parses a price, given the row's currency column. Other text is returned as it is, for the command to validate. */
export function readPrice(text: string, currency?: string): ParsedPrice {
  const [, before, digits, after] = PRICE.exec(text) ?? [];
  if (digits === undefined || (before && after)) return { amount: text };
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits))
    return { fault: `is ${digits}, which ${describeAmbiguity(digits)}: write one of those` };
  const amount = decimalOf(digits);
  if (amount === undefined) return { amount: text };

  const mark = before ?? after;
  if (mark === undefined) return { amount };
  const named = /^[a-z]{3}$/i.test(mark) ? mark.toUpperCase() : SIGNS.get(mark);
  if (currency === undefined) {
    if (named) return { amount, currency: named };
    return { fault: `has "${mark}", which does not tell the currency: add a currency column, with a code such as USD` };
  }
  const code = currency.toUpperCase();
  const matches = named === code || signsOf(code).includes(mark.replace(/\.$/, ''));
  return matches ? { amount } : { fault: `has "${mark}", but the row's currency is ${code}` };
}

/**
 * Returns a note for a price such as `1.030`. It is no fault, because the lower value is the safe one for a price
 * limit.
 */
export function ambiguousPriceNote(text: string): string | undefined {
  const digits = PRICE.exec(text)?.[2] ?? '';
  return /^[1-9]\d{0,2}\.\d{3}$/.test(digits)
    ? `${digits} ${describeAmbiguity(digits)}, and is read as the lower`
    : undefined;
}

function describeAmbiguity(digits: string): string {
  return `can mean ${digits.replace(/\D/, '')} or ${Number(digits.replace(',', '.'))}`;
}

function decimalOf(digits: string): string | undefined {
  if (/^\d+([.,]\d+)?$/.test(digits)) return digits.replace(',', '.');
  const [, whole, , decimals] = GROUPED.exec(digits) ?? [];
  return whole && whole.replace(/\D/g, '') + (decimals === undefined ? '' : `.${decimals}`);
}

const signsByCurrency = new Map<string, string[]>();

function signsOf(currency: string): string[] {
  if (!/^[A-Z]{3}$/.test(currency)) return [];
  const signs =
    signsByCurrency.get(currency) ??
    (['symbol', 'narrowSymbol'] as const).flatMap((currencyDisplay) =>
      new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay })
        .formatToParts(0)
        .flatMap(({ type, value }) => (type === 'currency' ? value : [])),
    );
  signsByCurrency.set(currency, signs);
  return signs;
}
