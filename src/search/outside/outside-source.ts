import type { LookupSettings } from '../../config/search';
import { sharedAbort } from '../../util/signals';
import { deferred } from '../../util/waiting';
import { FairQueue } from '../fair-queue';
import type { Resolver, SearchResult } from '../public';
import { BUSY, type Lookup, MAX_WAITING, settled, type Source, undecided } from '../result';
import { tldOf } from '../suffixes';
import { race } from './race';

interface Wanted {
  domain: string;
  tld: string;
  ending: AbortController;
  answer: (result: SearchResult) => void;
}

/** Asks the third parties about a bounded number of names at a time. */
export class OutsideSource implements Source {
  private readonly waiting = new FairQueue<Wanted>();
  private readonly running = new Set<Wanted>();
  private readonly runningByTld = new Map<string, number>();
  private isDue = false;

  constructor(
    private readonly resolvers: Resolver[],
    private readonly settings: LookupSettings,
    private readonly closing: AbortSignal,
  ) {
    closing.addEventListener('abort', () => {
      for (const { ending } of this.running) ending.abort();
    });
  }

  lookUp(domain: string, client: unknown): Lookup {
    if (this.waiting.size >= MAX_WAITING) return settled(undecided(domain, 'validator', BUSY));
    const { promise, resolve } = deferred<SearchResult>();
    const wanted = { domain, tld: tldOf(domain), ending: sharedAbort(), answer: resolve };
    this.waiting.add(wanted, client);
    this.dispatchSoon();
    const withdraw = () => {
      if (!this.waiting.delete(wanted)) wanted.ending.abort();
      return true;
    };
    return { result: promise, withdraw };
  }

  private dispatchSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    setImmediate(() => this.dispatch());
  }

  private dispatch(): void {
    this.isDue = false;
    if (this.closing.aborted)
      for (const { domain, answer } of this.waiting.takeAll()) answer(undecided(domain, 'validator', BUSY));
    const { concurrency } = this.settings;
    // One slow registry gets no more than half of the room.
    const hasRoom = ({ tld }: Wanted) => (this.runningByTld.get(tld) ?? 0) < concurrency / 2;
    while (this.running.size < concurrency) {
      const next = this.waiting.take(hasRoom);
      if (!next) return;
      void this.run(next);
    }
  }

  private async run(wanted: Wanted): Promise<void> {
    const { domain, tld, ending, answer } = wanted;
    const count = (change: number) => this.runningByTld.set(tld, (this.runningByTld.get(tld) ?? 0) + change);
    this.running.add(wanted);
    count(1);
    answer(await race(domain, this.resolvers, this.settings, ending));
    this.running.delete(wanted);
    count(-1);
    this.dispatchSoon();
  }
}
