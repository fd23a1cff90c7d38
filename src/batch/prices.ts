// Prices as spreadsheets show them: with thousands separators, a decimal comma, and a currency sign or code.

export type PriceReading = { amount: string; currency?: string; fault?: undefined } | { fault: string };

const MARK = String.raw`[\p{L}\p{Sc}]+\.?`;
const PRICE = new RegExp(String.raw`^(${MARK})?\s*(\d(?:[\d.,'’\s]*\d)?)\s*(${MARK})?$`, 'u');
/** Groups of three digits, or of two as in India, and then the decimals. */
const GROUPED = /^([1-9]\d{0,2}([.,'’\s])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?$/;
/** A sign such as `$` or `kr` stands for several currencies, and is not here. */
const SIGNS = new Map(Object.entries({ '€': 'EUR', '£': 'GBP', US$: 'USD' }));

/** `currency` is what the row's currency column says. Text that is no price stays, for the command to judge. */
export function readPrice(text: string, currency?: string): PriceReading {
  const [, before, digits, behind] = PRICE.exec(text) ?? [];
  if (digits === undefined || (before && behind)) return { amount: text };
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits))
    return { fault: `is ${digits}, which ${eitherOf(digits)}: write one of those` };
  const amount = decimalOf(digits);
  if (amount === undefined) return { amount: text };

  const mark = before ?? behind;
  if (mark === undefined) return { amount };
  const named = /^[a-z]{3}$/i.test(mark) ? mark.toUpperCase() : SIGNS.get(mark);
  if (currency === undefined) {
    if (named) return { amount, currency: named };
    return { fault: `has "${mark}", which does not tell the currency: add a currency column, with a code such as USD` };
  }
  const code = currency.toUpperCase();
  const agrees = named === code || signsOf(code).includes(mark.replace(/\.$/, ''));
  return agrees ? { amount } : { fault: `has "${mark}", but the row's currency is ${code}` };
}

/** `1.030` is a valid amount, and the lower reading is the safe one for a limit, so it gets only a remark. */
export function remarkOnPrice(text: string): string | undefined {
  const digits = PRICE.exec(text)?.[2] ?? '';
  return /^[1-9]\d{0,2}\.\d{3}$/.test(digits) ? `${digits} ${eitherOf(digits)}, and is read as the lower` : undefined;
}

function eitherOf(digits: string): string {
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
