import type { Caller } from '../../client/caller';
import type { LookupSettings, SearchLogin } from '../../config/search';
import { deferred, within } from '../../util/waiting';
import { FairQueue } from '../fair-queue';
import type { SearchResult } from '../public';
import {
  BUSY,
  type Lookup,
  MAX_WAITING,
  retryableError,
  type SearchError,
  settled,
  type Source,
  undecided,
} from '../result';
import { tldOf } from '../suffixes';
import { checkNames, type Failed, REGISTRY, timedOut } from './check';
import { Share } from './share';

/** The refusals that one name can bring on a whole check. */
const ABOUT_A_NAME = [2001, 2003, 2004, 2005, 2201, 2303, 2306, 2307];
const BAD_SYNTAX = 2005;
const NO_FEES = ['unsupported', 'unimplemented-option', 'unimplemented-extension'];
/** After this many names in a row that were answered only without their price, the fault is not in the names. */
const MAX_PRICE_REFUSALS = 3;
const UNPRICED_MS = 5 * 60_000;
const SPENT = retryableError('rate-limited', "Search has used its share of this login's rate limit");
const STUCK = retryableError('registry-unavailable', 'An earlier check is still unanswered');

interface Wanted {
  domain: string;
  isWanted: () => boolean;
  answer: (result: SearchResult) => void;
}

interface Batch {
  names: Wanted[];
  priceWasRefused?: boolean;
}

/** Checks names at one login. They wait here and not in its queue, so that they can be dropped until they are sent. */
export class LoginSource implements Source {
  private readonly waiting = new FairQueue<Wanted>();
  /** What is left of refused checks, the next one last. */
  private readonly retries: Batch[] = [];
  private readonly share: Share;
  private readonly places: number;
  private inFlight = 0;
  /** Those in flight that have timed out. */
  private overdue = 0;
  private isDue = false;
  private timer?: NodeJS.Timeout;
  private priceRefusals = 0;
  private unpricedUntil = 0;

  constructor(
    private readonly login: SearchLogin,
    private readonly request: Caller['request'],
    private readonly settings: LookupSettings,
    private readonly closing: AbortSignal,
  ) {
    this.share = new Share(login.rateLimit, settings.allowancePercent);
    // The other half is left free for purchases.
    this.places = Math.max(1, Math.floor(login.slots / 2));
    closing.addEventListener('abort', () => this.dispatch());
  }

  lookUp(domain: string, client: unknown, isWanted: () => boolean): Lookup {
    if (this.waiting.size >= MAX_WAITING) return settled(undecided(domain, REGISTRY, BUSY));
    const { promise, resolve } = deferred<SearchResult>();
    const wanted = { domain, isWanted, answer: resolve };
    this.waiting.add(wanted, client);
    this.dispatchSoon();
    return { result: promise, withdraw: () => this.withdraw(wanted) };
  }

  private withdraw(wanted: Wanted): boolean {
    this.dispatchSoon();
    if (this.waiting.delete(wanted)) return true;
    const batch = this.retries.find(({ names }) => names.includes(wanted));
    batch?.names.splice(batch.names.indexOf(wanted), 1);
    if (batch?.names.length === 0) this.retries.splice(this.retries.indexOf(batch), 1);
    return batch !== undefined;
  }

  /** The names of one turn of the event loop share their checks. */
  private dispatchSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    setImmediate(() => {
      this.isDue = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    clearTimeout(this.timer);
    if (this.closing.aborted) this.failAll(retryableError('registry-unavailable', 'Search is stopping'));
    if (this.overdue === this.places) this.failAll(STUCK);
    while (this.inFlight < this.places && this.waiting.size + this.retries.length > 0) {
      const waitMs = this.share.waitMs();
      if (waitMs === 0) void this.send(this.retries.pop() ?? this.nextBatch());
      else if (waitMs > this.settings.timeoutMs) this.failAll(SPENT);
      else {
        this.timer = setTimeout(() => this.dispatch(), Math.ceil(waitMs));
        return;
      }
    }
  }

  /** No more than fits in one frame, so that the share counts what the registry counts. */
  private nextBatch(): Batch {
    const { maxCheckNames, keepsTldsApart } = this.login;
    const names: Wanted[] = [];
    const fits = ({ domain }: Wanted) => !keepsTldsApart || tldOf(domain) === tldOf(names[0]?.domain ?? domain);
    while (names.length < maxCheckNames) {
      const next = this.waiting.take(fits);
      if (!next) break;
      names.push(next);
    }
    return { names };
  }

  private async send(batch: Batch): Promise<void> {
    const { prices, currency, lane, timeoutMs } = this.settings;
    const isPriced = prices && !batch.priceWasRefused && performance.now() >= this.unpricedUntil;
    // A check that has timed out may still hold a session, and the next would take one of those left for purchases.
    const overtimeMs = this.login.slots > 1 ? this.login.commandTimeoutMs : 0;
    this.inFlight++;
    this.share.reserve();
    const checking = checkNames(this.request, {
      registry: this.login.name,
      names: batch.names.map(({ domain }) => domain),
      fee: isPriced ? { command: 'create', currency } : undefined,
      lane,
      timeoutMs,
      overtimeMs,
      signal: this.closing,
    });
    const checked = await (overtimeMs > 0 ? within(timeoutMs, checking) : checking);
    if (!checked) {
      this.recover(batch, timedOut(timeoutMs), isPriced);
      this.overdue++;
      await checking;
      this.overdue--;
    } else if (checked.error) this.recover(batch, checked, isPriced);
    else {
      for (const [index, result] of checked.results.entries()) batch.names[index]?.answer(result);
      if (isPriced) this.priceRefusals = 0;
      else if (batch.priceWasRefused && ++this.priceRefusals >= MAX_PRICE_REFUSALS) this.pausePrices();
    }
    this.inFlight--;
    this.share.release(checked?.error?.type !== 'unsupported');
    this.dispatch();
  }

  /** Halving finds the name that a registry objects to, and the others keep their answers and their prices. */
  private recover({ names }: Batch, { error, code }: Failed, isPriced: boolean): void {
    const isAboutAName = code !== null && ABOUT_A_NAME.includes(code);
    const middle = Math.ceil(names.length / 2);
    if (isPriced && NO_FEES.includes(error.type)) {
      this.pausePrices();
      this.retries.push({ names });
    } else if (isAboutAName && names.length > 1) {
      this.retries.push({ names: names.slice(middle) }, { names: names.slice(0, middle) });
    } else if (isAboutAName && isPriced) {
      this.retries.push({ names, priceWasRefused: true });
    } else {
      const availability = code === BAD_SYNTAX ? 'invalid' : 'unknown';
      for (const { domain, answer } of names) answer(undecided(domain, REGISTRY, error, availability));
      // The login is away, and each further check would wait out its own time-out.
      if (code === null) this.failAll(error);
    }
    // These were given up while the check was out. Halving them could cost three frames a name, for nobody.
    for (const name of names)
      if (!name.isWanted() && this.withdraw(name)) name.answer(undecided(name.domain, REGISTRY, error));
  }

  private pausePrices(): void {
    this.unpricedUntil = performance.now() + UNPRICED_MS;
  }

  private failAll(error: SearchError): void {
    const all = [...this.retries.splice(0).flatMap(({ names }) => names), ...this.waiting.takeAll()];
    for (const { domain, answer } of all) answer(undecided(domain, REGISTRY, error));
  }
}
