/**
 * Work that was running during this many crashes is kept apart from other work, so that the next crash shows whether it
 * is the cause. A request is served alone, and the verification of a journal entry is delayed.
 */
export const CRASHES_UNTIL_SUSPECT = 2;
/** Work that was running during this many crashes is not tried again. A request's first delivery is not counted. */
export const CRASHES_TO_GIVE_UP = 5;

/**
 * Counts worker crashes for each request or journal entry. The supervisor stores the counts, so they survive the
 * worker's restart.
 */
export class CrashCounter {
  constructor(
    private readonly counts = new Map<string, number>(),
    private readonly report: (id: string, stage: 'began' | 'paused' | 'ended') => void = () => undefined,
  ) {}

  countFor(id: string): number {
    return this.counts.get(id) ?? 0;
  }

  /** Runs `work`, and reports its start and end to the supervisor. Finishing clears the count; a rejection keeps it. */
  async track<T>(id: string, work: () => Promise<T>): Promise<T> {
    this.report(id, 'began');
    try {
      const result = await work();
      this.counts.delete(id);
      this.report(id, 'ended');
      return result;
    } catch (error) {
      this.report(id, 'paused');
      throw error;
    }
  }
}
