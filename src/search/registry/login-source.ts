import type { Caller } from '../../client/caller';
import type { LookupSettings, SearchLogin } from '../../config/search';
import { deferred, resultWithin } from '../../util/waiting';
import { FairQueue } from '../fair-queue';
import type { SearchResult } from '../public';
import {
  BUSY,
  completedLookup,
  errorResult,
  type Lookup,
  MAX_WAITING,
  retryableError,
  type SearchError,
  type Source,
} from '../result';
import { tldOf } from '../suffixes';
import { type CheckFailure, checkNames, REGISTRY, timedOut } from './check';
import { RateLimitShare } from './rate-limit-share';

/** The EPP result codes with which a registry may refuse a whole check because of a single name in it. */
const NAME_ERROR_CODES = [2001, 2003, 2004, 2005, 2201, 2303, 2306, 2307];
const BAD_SYNTAX = 2005;
const FEE_UNSUPPORTED_ERRORS = ['unsupported', 'unimplemented-option', 'unimplemented-extension'];
/** If this many names in a row succeed only without a fee query, we assume that the registry refuses fee queries. */
const MAX_PRICE_REFUSALS = 3;
const PRICE_PAUSE_MS = 5 * 60_000;
const SHARE_EXHAUSTED = retryableError('rate-limited', "Search has used its share of this login's rate limit");
const CHECK_OVERDUE = retryableError('registry-unavailable', 'An earlier check is still unanswered');

interface PendingLookup {
  domain: string;
  isWanted: () => boolean;
  resolveResult: (result: SearchResult) => void;
}

interface Batch {
  names: PendingLookup[];
  priceWasRefused?: boolean;
}

/**
 * Checks names at one login, in batches. Names wait here instead of in the login's request queue, so that they can be
 * withdrawn until they are sent.
 */
export class LoginSource implements Source {
  private readonly waiting = new FairQueue<PendingLookup>();
  /** A stack of the batches to send again after a refused check. */
  private readonly retries: Batch[] = [];
  private readonly share: RateLimitShare;
  private readonly maxInFlight: number;
  private inFlight = 0;
  /** How many of the checks in flight have timed out. */
  private overdue = 0;
  private isDispatchScheduled = false;
  private timer?: NodeJS.Timeout;
  private priceRefusals = 0;
  private pricesPausedUntil = 0;

  constructor(
    private readonly login: SearchLogin,
    private readonly request: Caller['request'],
    private readonly settings: LookupSettings,
    private readonly closing: AbortSignal,
  ) {
    this.share = new RateLimitShare(login.rateLimit, settings.allowancePercent);
    // Search uses at most half of the login's slots, so that the rest stay free for purchases.
    this.maxInFlight = Math.max(1, Math.floor(login.slots / 2));
    closing.addEventListener('abort', () => this.dispatch());
  }

  lookUp(domain: string, client: unknown, isWanted: () => boolean): Lookup {
    if (this.waiting.size >= MAX_WAITING) return completedLookup(errorResult(domain, REGISTRY, BUSY));
    const { promise, resolve } = deferred<SearchResult>();
    const pending = { domain, isWanted, resolveResult: resolve };
    this.waiting.add(pending, client);
    this.dispatchSoon();
    return { result: promise, withdraw: () => this.withdraw(pending) };
  }

  private withdraw(pending: PendingLookup): boolean {
    this.dispatchSoon();
    if (this.waiting.delete(pending)) return true;
    const batch = this.retries.find(({ names }) => names.includes(pending));
    batch?.names.splice(batch.names.indexOf(pending), 1);
    if (batch?.names.length === 0) this.retries.splice(this.retries.indexOf(batch), 1);
    return batch !== undefined;
  }

  /** Dispatches on the next turn of the event loop, so that names added together are batched together. */
  private dispatchSoon(): void {
    if (this.isDispatchScheduled) return;
    this.isDispatchScheduled = true;
    setImmediate(() => {
      this.isDispatchScheduled = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    clearTimeout(this.timer);
    if (this.closing.aborted) this.failAll(retryableError('registry-unavailable', 'Search is stopping'));
    if (this.overdue === this.maxInFlight) this.failAll(CHECK_OVERDUE);
    while (this.inFlight < this.maxInFlight && this.waiting.size + this.retries.length > 0) {
      const waitMs = this.share.waitMs();
      if (waitMs === 0) void this.send(this.retries.pop() ?? this.nextBatch());
      else if (waitMs > this.settings.timeoutMs) this.failAll(SHARE_EXHAUSTED);
      else {
        this.timer = setTimeout(() => this.dispatch(), Math.ceil(waitMs));
        return;
      }
    }
  }

  /** A batch must fit in one EPP frame, so that our rate limit counts the same commands as the registry's does. */
  private nextBatch(): Batch {
    const { maxCheckNames, keepsTldsApart } = this.login;
    const names: PendingLookup[] = [];
    const fits = ({ domain }: PendingLookup) => !keepsTldsApart || tldOf(domain) === tldOf(names[0]?.domain ?? domain);
    while (names.length < maxCheckNames) {
      const next = this.waiting.take(fits);
      if (!next) break;
      names.push(next);
    }
    return { names };
  }

  private async send(batch: Batch): Promise<void> {
    const { prices, currency, lane, timeoutMs } = this.settings;
    const asksForPrice = prices && !batch.priceWasRefused && performance.now() >= this.pricesPausedUntil;
    // A check that has timed out may still occupy a slot. It stays counted as in flight, or the next check would take a
    // slot that is reserved for purchases.
    const extraWaitMs = this.login.slots > 1 ? this.login.commandTimeoutMs : 0;
    this.inFlight++;
    this.share.reserve();
    const checking = checkNames(this.request, {
      registry: this.login.name,
      names: batch.names.map(({ domain }) => domain),
      fee: asksForPrice ? { command: 'create', currency } : undefined,
      lane,
      timeoutMs,
      extraWaitMs,
      signal: this.closing,
    });
    const checked = await (extraWaitMs > 0 ? resultWithin(timeoutMs, checking) : checking);
    if (!checked) {
      this.handleFailure(batch, timedOut(timeoutMs), asksForPrice);
      this.overdue++;
      await checking;
      this.overdue--;
    } else if (checked.error) this.handleFailure(batch, checked, asksForPrice);
    else {
      for (const [index, result] of checked.results.entries()) batch.names[index]?.resolveResult(result);
      if (asksForPrice) this.priceRefusals = 0;
      else if (batch.priceWasRefused && ++this.priceRefusals >= MAX_PRICE_REFUSALS) this.pausePrices();
    }
    this.inFlight--;
    this.share.release(checked?.error?.type !== 'unsupported');
    this.dispatch();
  }

  /**
   * Retries or fails the names of a failed check. Splitting a refused batch in half isolates the name that the registry
   * objects to, so that the other names still get their results and prices.
   */
  private handleFailure({ names }: Batch, { error, code }: CheckFailure, asksForPrice: boolean): void {
    const isNameError = code !== null && NAME_ERROR_CODES.includes(code);
    const middle = Math.ceil(names.length / 2);
    if (asksForPrice && FEE_UNSUPPORTED_ERRORS.includes(error.type)) {
      this.pausePrices();
      this.retries.push({ names });
    } else if (isNameError && names.length > 1) {
      this.retries.push({ names: names.slice(middle) }, { names: names.slice(0, middle) });
    } else if (isNameError && asksForPrice) {
      this.retries.push({ names, priceWasRefused: true });
    } else {
      const availability = code === BAD_SYNTAX ? 'invalid' : 'unknown';
      for (const { domain, resolveResult } of names) resolveResult(errorResult(domain, REGISTRY, error, availability));
      // No result code means that the login is unreachable. Fail the waiting names now, instead of one time-out at a
      // time.
      if (code === null) this.failAll(error);
    }
    // Drop the names that were withdrawn while the check was in flight. Retrying could cost three frames for each.
    for (const name of names)
      if (!name.isWanted() && this.withdraw(name)) name.resolveResult(errorResult(name.domain, REGISTRY, error));
  }

  private pausePrices(): void {
    this.pricesPausedUntil = performance.now() + PRICE_PAUSE_MS;
  }

  private failAll(error: SearchError): void {
    const all = [...this.retries.splice(0).flatMap(({ names }) => names), ...this.waiting.takeAll()];
    for (const { domain, resolveResult } of all) resolveResult(errorResult(domain, REGISTRY, error));
  }
}
