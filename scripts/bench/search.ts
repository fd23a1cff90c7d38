import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import type { SearchResult } from '../../src/search/public';
import type { Bench } from './bench';
import type { Figure } from './figure';

const WARM_UP_SEARCHES = 200;
/** Lifts the limit per client, because the benchmark's one client stands for a shop's thousands. */
const SEARCH_SETTINGS = { perClient: { names: 1_000_000_000 } };

interface Timing {
  firstMs: number;
  lastMs: number;
}

interface Trial {
  /** The round-trip time of each suffix's registry. Each suffix has its own login. */
  latencies: Record<string, number>;
  words: number;
  searches: number;
}

/** Times one search. Throws on a wrong result, which would make the measurement meaningless. */
async function timeSearch(address: string, words: string[], expected: number): Promise<Timing> {
  const began = performance.now();
  const [response] = (await once(get(`${address}/search?q=${words.join()}`), 'response')) as [IncomingMessage];
  const times = new Map<string, number>();
  for await (const line of createInterface({ input: response })) {
    const { domain, availability, price } = JSON.parse(line) as SearchResult;
    if (availability !== 'unregistered' || !price) throw new Error(`A search was answered ${line}`);
    times.set(domain, performance.now() - began);
  }
  if (times.size !== expected) throw new Error(`A search gave ${times.size} of its ${expected} names`);
  return { firstMs: Math.min(...times.values()), lastMs: Math.max(...times.values()) };
}

/** Every search has new words, so the cache answers none. */
async function timeSearches(bench: Bench, { latencies, words, searches }: Trial): Promise<Timing[]> {
  const suffixes = Object.keys(latencies);
  return bench.withSearchService(suffixes, { maxCheckNames: 50 }, SEARCH_SETTINGS, async (address, registries) => {
    const search = (count: number) => {
      const fresh = Array.from({ length: count }, () => bench.newName().replace('.test', ''));
      return timeSearch(address, fresh, count * suffixes.length);
    };
    for (let done = 0; done < WARM_UP_SEARCHES; done++) await search(Math.min(words, 5));
    for (const [suffix, registry] of registries)
      await registry.control({ action: 'configure', settings: { latencyMs: latencies[suffix] } });
    const timings = [];
    while (timings.length < searches) timings.push(await search(words));
    return timings;
  });
}

function figureOf(work: string, times: number[], targetMs: number): Figure {
  const sorted = times.toSorted((one, other) => one - other);
  const [median = NaN, slowest = NaN] = [sorted[Math.floor(sorted.length / 2)], sorted.at(-1)];
  const measured = `median ${median.toFixed(0)} ms, slowest of ${times.length} ${slowest.toFixed(0)} ms`;
  return { work, measured, target: `${targetMs} ms`, holds: slowest <= targetMs };
}

export async function search(bench: Bench): Promise<Figure[]> {
  // The slow suffix is listed first, to show that it does not delay the fast one.
  const uneven = await timeSearches(bench, {
    latencies: { 'slow.test': 2000, 'fast.test': 20 },
    words: 1,
    searches: 10,
  });
  const latencies = Object.fromEntries(['a', 'b', 'c', 'd', 'e'].map((letter) => [`${letter}.test`, 50]));
  const wide = await timeSearches(bench, { latencies, words: 100, searches: 20 });
  return [
    figureOf(
      'Search at 20 ms and 2 s, the first result',
      uneven.map(({ firstMs }) => firstMs),
      50,
    ),
    figureOf(
      'Search for 500 names over 5 logins at 50 ms',
      wide.map(({ lastMs }) => lastMs),
      500,
    ),
  ];
}
