/** Work that was under way in this many crashes runs alone, so that the next crash shows whose fault it is. */
export const CRASHES_TO_ISOLATE = 2;
export const CRASHES_TO_GIVE_UP = 5;

/** How often the process has died in the middle of a piece of work. Only someone who outlives it can count. */
export class CrashCounter {
  constructor(
    private readonly counts = new Map<string, number>(),
    private readonly report: (id: string, stage: 'began' | 'paused' | 'ended') => void = () => undefined,
  ) {}

  against(id: string): number {
    return this.counts.get(id) ?? 0;
  }

  /** Work that finishes is cleared; work that is called off keeps its count. */
  async watch<T>(id: string, work: () => Promise<T>): Promise<T> {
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
