import type { z } from 'zod';
import { fields } from '../../../input/fields';
import { omitUndefined, unique } from '../../../util/values';
import { resendOnlyIfUnapplied, withStep } from '../../adapt';
import type { PlanContext } from '../../command';
import { checkFrame, checkResults } from '../../common/check';
import { DOMAIN } from '../../common/objects';
import { foldName } from '../../inputs/names';
import { monthsIn, ONE_YEAR, type Period } from '../../inputs/period';
import { amount, canonicalAmount, currency, exceeds } from '../../money';
import type { SendRead, Write } from '../../operation';
import { failure } from '../../reply';
import { dataOf, isRefusal, type Response } from '../../response/response';
import type { Quote } from './read';
import { type FeeVersion, feeVersionOf } from './versions';
import { type Acknowledgement, acknowledgementXml, type FeeQuery, feeQueryXml } from './write';

export const maxPrice = fields({ amount: amount.transform(canonicalAmount), currency }).optional();

type Price = NonNullable<z.output<typeof maxPrice>>;
type PricedCommand = FeeQuery['command'][number];

/** The fees that the write acknowledges. The extension's version is stored too, so that a resend is the same frame. */
type AgreedPrice = Acknowledgement & { version: FeeVersion };

interface PricedRequest {
  name: string;
  period?: Period;
  maxPrice?: Price;
}

/** The result of a price check: the price, or the reason why the response gives none. */
type PriceCheck = { response: Response; quotes: Quote[] } & (
  { price: Price & Acknowledgement; problem?: undefined } | { price?: undefined; problem: string }
);

const DRY_RUN_NOTE = 'The price is checked first and then acknowledged in this frame. A dry run does neither.';
const IN_USE = /^(?!.*\b(not|no|non)\b).*\b(in use|exists|registered|taken)\b/is;
const NO_FEE_EXTENSION = 'The price cannot be checked: this login has no fee extension';

export function twoPricesError(request: PricedRequest, extensions: string[]): string | undefined {
  return request.maxPrice && extensions.includes('fee') ? 'may have maxPrice or extension.fee, not both' : undefined;
}

/**
 * Enforces `maxPrice`. The write is sent only if a price check gives a price within the limit, and its frame
 * acknowledges that price so that the registry cannot charge more.
 */
export function guardPrice(write: Write, command: PricedCommand, request: PricedRequest, context: PlanContext): Write {
  const limit = request.maxPrice;
  if (!limit) return write;
  const version = feeVersionOf(context.dialect);

  const guarded = withStep<AgreedPrice>(resendOnlyIfUnapplied(write), {
    async prepare(ask) {
      if (!version) throw new Error(NO_FEE_EXTENSION);
      const find = (asked?: string) => findPrice(ask, version, { command, currency: asked }, request, context);
      // The first check names no currency: a registry refuses one that it lacks, but otherwise quotes in its own.
      const inDefaultCurrency = await find();
      const needsCurrency = inDefaultCurrency.price
        ? inDefaultCurrency.price.currency !== limit.currency
        : isRefusal(inDefaultCurrency.response);
      const inLimitCurrency = needsCurrency ? await find(limit.currency) : undefined;
      const priceCheck = inLimitCurrency?.price ? inLimitCurrency : inDefaultCurrency;
      const { price } = priceCheck;
      if (price?.currency !== limit.currency || exceeds(price.amount, limit.amount)) {
        const answer = refusePrice(priceCheck, limit);
        return { answer: command === 'create' ? withAvailability(answer, request.name) : answer };
      }
      return { choices: { version, currency: price.currency, fees: price.fees } };
    },
    extensions: (agreed) => [acknowledgementXml(agreed.version, command, agreed)],
  });
  return {
    ...guarded,
    rejection: version ? write.rejection : failure('price-unknown', NO_FEE_EXTENSION),
    preview: () => ({ ...write.preview(), note: DRY_RUN_NOTE }),
  };
}

async function findPrice(
  ask: SendRead,
  version: FeeVersion,
  { command, currency: asked }: { command: PricedCommand; currency?: string },
  { name, period }: PricedRequest,
  { dialect, extensions: { pricing } }: PlanContext,
): Promise<PriceCheck> {
  const { phase, subphase } = (dialect.feePhases === false ? undefined : pricing.find((one) => one.phase)) ?? {};
  const query = feeQueryXml(version, { command: [command], period, currency: asked, phase, subphase }, [name]);
  const response = await ask(checkFrame(DOMAIN, [name], [query, ...pricing.flatMap(({ node }) => node ?? [])]));
  if (isRefusal(response))
    return { response, quotes: [], problem: `the registry refused the check with ${response.code}` };

  const { results = [] } = (response.extension?.fee ?? {}) as { results?: Quote[] };
  const quotes = results.filter((one) => foldName(one.name ?? '') === name && one.command?.toLowerCase() === command);
  const priced = quotes.filter(
    (one) => one.available !== false && (!phase || (one.phase ?? phase) === phase) && one.fees.length > 0,
  );
  const forPeriod = priced.filter((one) => isForPeriod(one, period));
  const problem = (why: string): PriceCheck => ({ response, quotes, problem: why });
  const [quote] = forPeriod;
  if (!quote && priced.length > 0) return problem('the registry did not quote for the period asked');
  if (!quote) return problem(quotes.find(({ reason }) => reason)?.reason ?? 'the registry quoted no price');
  if (unique(forPeriod.map((one) => [one.amount, one.currency].join())).length > 1)
    return problem('the registry quoted several prices');
  if (!quote.amount || !quote.currency || quote.fees.some((one) => exceeds('0', one.amount))) {
    return problem('the quote cannot be read');
  }
  const fees = quote.fees.map((one) => omitUndefined({ amount: one.amount, description: one.description }));
  return { response, quotes, price: { amount: quote.amount, currency: quote.currency.toUpperCase(), fees } };
}

/** Whether the quote is for the requested period. Some registries always quote for their shortest period. */
function isForPeriod(quote: Quote, asked: Period | undefined): boolean {
  return !asked || monthsIn(quote.period ?? ONE_YEAR) === monthsIn(asked);
}

/** Refuses the write. The quotes are returned in the shape of a check's results, so they cannot be read as a charge. */
function refusePrice({ response, quotes, price, problem }: PriceCheck, limit: Price): Response {
  const extension = quotes.length > 0 ? { fee: { results: quotes } } : undefined;
  if (!price)
    return {
      ...response,
      extension,
      localRefusal: { type: 'price-unknown', message: `The price is not known: ${problem}` },
    };
  const message = `The price is ${price.amount} ${price.currency}, and maxPrice is ${limit.amount} ${limit.currency}`;
  return { ...response, extension, localRefusal: { type: 'price-exceeded', message } };
}

/**
 * Reports an unavailable name ahead of its price. Only the reason's text tells a registered name from a reserved one.
 */
function withAvailability(answer: Response, name: string): Response {
  const result = dataOf(answer, checkResults.domain)?.results.find((one) => foldName(one.name ?? '') === name);
  if (!answer.localRefusal || result?.available !== false) return answer;
  const { reason = '' } = result;
  const unavailable = `The name is not available${reason && `: ${reason}`}`;
  return IN_USE.test(reason.slice(0, 255))
    ? { ...answer, localRefusal: { type: 'object-exists', message: unavailable } }
    : {
        ...answer,
        localRefusal: { ...answer.localRefusal, message: `${unavailable}. ${answer.localRefusal.message}` },
      };
}
