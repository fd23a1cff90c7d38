import { setTimeout as sleep } from 'node:timers/promises';

/** Resolves with the first value that is truthy. */
export async function until<T>(
  look: () => T | Promise<T>,
  limitMs = 20_000,
  complaint = () => `Still waiting for ${look.toString()}`,
): Promise<NonNullable<T>> {
  const giveUpAt = performance.now() + limitMs;
  for (;;) {
    const value = await look();
    if (value) return value;
    if (performance.now() > giveUpAt) throw new Error(complaint());
    await sleep(10);
  }
}
