import type { Caller } from '../../client/caller';
import type { Reply } from '../../client/reply';
import type { Quote } from '../../client/generated/result-shapes';
import type { CommandResult } from '../../client/generated/results';
import { foldName } from '../../epp/inputs/names';
import { messageOf, present } from '../../util/values';
import { unlessAborted, within } from '../../util/waiting';
import type { SearchResult } from '../public';
import { retryableError, type SearchError, undecided } from '../result';

export const REGISTRY = 'registry';
/** Lets the client time out first, since it knows more of the reason. */
const GRACE_MS = 100;

export interface Check {
  registry: string;
  names: string[];
  fee?: { command: 'create'; currency?: string };
  lane: 'bulk' | 'normal';
  /** It is not sent any later. */
  timeoutMs: number;
  /** How much longer its reply is awaited. */
  overtimeMs: number;
  signal: AbortSignal;
}

export interface Failed {
  error: SearchError;
  code: number | null;
}

export type Checked = { results: SearchResult[]; error?: undefined } | Failed;

export function timedOut(ms: number): Failed {
  return { error: retryableError('registry-unavailable', `No answer came within ${ms} ms`), code: null };
}

/** The only request that search makes of a login. It never rejects. */
export async function checkNames(request: Caller['request'], check: Check): Promise<Checked> {
  const { registry, names, fee, lane, signal } = check;
  const deadline = new Date(Date.now() + check.timeoutMs).toISOString();
  const timeoutMs = check.timeoutMs + check.overtimeMs;
  try {
    const data = { name: names, extension: fee && { fee } };
    const replied = request({ command: 'checkDomain', data, deadline }, { registry, lane, timeoutMs, signal });
    const reply = await within(timeoutMs + GRACE_MS, unlessAborted(replied, signal));
    if (!reply) return timedOut(timeoutMs);
    if (reply.success) return { results: resultsIn(reply, names) };
    const { type, message, retryable } = reply.error;
    // The deadline is ours, and means nothing to whoever searches.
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
      return undecided(domain, REGISTRY, retryableError('bad-answer', 'The registry left this name out of its answer'));
    const availability = available ? 'unregistered' : 'registered';
    const details = available ? { price: prices.get(domain) } : { reason };
    return present({ domain, availability, resolver: REGISTRY, authoritative: true, ...details });
  });
}

function pricesIn(quotes: Quote[]): Map<string, SearchResult['price']> {
  const prices = new Map<string, SearchResult['price']>();
  for (const { name = '', command = 'create', available, amount, currency, period, premium } of quotes) {
    if (command !== 'create' || available === false || amount === undefined || currency === undefined) continue;
    const domain = foldName(name);
    const isDisputed = prices.has(domain) && prices.get(domain)?.amount !== amount;
    // In a launch each phase has its own price, and we cannot tell which the buyer would pay.
    prices.set(domain, isDisputed ? undefined : present({ amount, currency, period, premium }));
  }
  return prices;
}
