import { createHash } from 'node:crypto';

/**
 * A seeded random number generator. Each consumer derives its own, so that timing cannot change the numbers it gets.
 */
export class SeededRandom {
  private draws = 0;

  constructor(private readonly seed: string) {}

  derive(consumer: string): SeededRandom {
    return new SeededRandom(`${this.seed}/${consumer}`);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return createHash('sha256').update(`${this.seed} ${this.draws++}`).digest().readUInt32BE() / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  between(min: number, max: number): number {
    return min + Math.floor(this.fraction() * (max - min + 1));
  }

  pick<T>(options: readonly [T, ...T[]]): T {
    return options[this.between(0, options.length - 1)] ?? options[0];
  }
}
