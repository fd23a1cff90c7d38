import type { Caller } from '../../client/caller';
import type { Quote } from '../../client/generated/result-shapes';
import type { CommandResult } from '../../client/generated/results';
import type { Reply } from '../../client/reply';
import { foldName } from '../../epp/inputs/names';
import { messageOf, omitUndefined } from '../../util/values';
import { resultWithin, unlessAborted } from '../../util/waiting';
import type { SearchResult } from '../public';
import { errorResult, retryableError, type SearchError } from '../result';

export const REGISTRY = 'registry';
/** Lets the client's own time-out fire first, because its reply explains the cause better. */
const GRACE_MS = 100;

export interface CheckOptions {
  registry: string;
  names: string[];
  fee?: { command: 'create'; currency?: string };
  lane: 'bulk' | 'normal';
  /** The deadline: after this time the check is no longer sent to the registry. */
  timeoutMs: number;
  /** How long to keep waiting for the reply after `timeoutMs`. */
  extraWaitMs: number;
  signal: AbortSignal;
}

export interface CheckFailure {
  error: SearchError;
  code: number | null;
}

export type CheckResult = { results: SearchResult[]; error?: undefined } | CheckFailure;

export function timedOut(ms: number): CheckFailure {
  return { error: retryableError('registry-unavailable', `No answer came within ${ms} ms`), code: null };
}

/** Sends one `checkDomain`, which is the only command that search uses. It never rejects. */
export async function checkNames(request: Caller['request'], check: CheckOptions): Promise<CheckResult> {
  const { registry, names, fee, lane, signal } = check;
  const deadline = new Date(Date.now() + check.timeoutMs).toISOString();
  const timeoutMs = check.timeoutMs + check.extraWaitMs;
  try {
    const data = { name: names, extension: fee && { fee } };
    const replied = request({ command: 'checkDomain', data, deadline }, { registry, lane, timeoutMs, signal });
    const reply = await resultWithin(timeoutMs + GRACE_MS, unlessAborted(replied, signal));
    if (!reply) return timedOut(timeoutMs);
    if (reply.success) return { results: resultsIn(reply, names) };
    const { type, message, retryable } = reply.error;
    // Search set the deadline itself, so report a time-out, which the person searching can understand.
    if (type === 'deadline-passed') return timedOut(check.timeoutMs);
    return { error: { type, message, retryable }, code: reply.resultCode };
  } catch (error) {
    return { error: retryableError('registry-unavailable', messageOf(error)), code: null };
  }
}

function resultsIn({ data, extension }: Reply, names: string[]): SearchResult[] {
  const answers = (data as Partial<CommandResult['checkDomain']> | null)?.results ?? [];
  const byName = new Map(answers.map((answer) => [foldName(answer.name ?? ''), answer]));
  const prices = pricesIn(extension?.fee?.results ?? []);
  return names.map((domain) => {
    const { available, reason } = byName.get(domain) ?? {};
    if (available === undefined)
      return errorResult(
        domain,
        REGISTRY,
        retryableError('bad-answer', 'The registry left this name out of its answer'),
      );
    const availability = available ? 'unregistered' : 'registered';
    const details = available ? { price: prices.get(domain) } : { reason };
    return omitUndefined({ domain, availability, resolver: REGISTRY, authoritative: true, ...details });
  });
}

function pricesIn(quotes: Quote[]): Map<string, SearchResult['price']> {
  const prices = new Map<string, SearchResult['price']>();
  for (const { name = '', command = 'create', available, amount, currency, period, premium } of quotes) {
    if (command !== 'create' || available === false || amount === undefined || currency === undefined) continue;
    const domain = foldName(name);
    const hasConflictingPrices = prices.has(domain) && prices.get(domain)?.amount !== amount;
    // During a launch each phase has its own price. We cannot tell which one the buyer would pay, so we show none.
    prices.set(domain, hasConflictingPrices ? undefined : omitUndefined({ amount, currency, period, premium }));
  }
  return prices;
}
