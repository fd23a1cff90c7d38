import { setTimeout as sleep } from 'node:timers/promises';

/** Resolves with the first value that is truthy. */
export async function until<T>(
  condition: () => T | Promise<T>,
  limitMs = 20_000,
  describeTimeout = () => `Still waiting for ${condition.toString()}`,
): Promise<NonNullable<T>> {
  const giveUpAt = performance.now() + limitMs;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (performance.now() > giveUpAt) throw new Error(describeTimeout());
    await sleep(10);
  }
}
