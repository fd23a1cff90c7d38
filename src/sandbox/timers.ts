const MAX_TIMEOUT_MS = 2 ** 31 - 1;
const TIMER_SLACK_MS = 2;
const NAP_MS = 0.25;
const NOBODY_NOTIFIES = new Int32Array(new SharedArrayBuffer(4));

export type Cancel = () => void;

/** Every timer of one sandbox, so that closing it leaves none. */
export class Timers {
  private readonly running = new Set<NodeJS.Timeout>();
  private stopped = false;

  /** Never early, which `setTimeout` alone can be by a millisecond, and not limited to 24 days. */
  after(ms: number, action: () => void): Cancel {
    const due = performance.now() + ms;
    let timer: NodeJS.Timeout | undefined;
    const cancel = () => {
      clearTimeout(timer);
      if (timer) this.running.delete(timer);
    };
    const arm = () => {
      if (this.stopped) return;
      timer = setTimeout(fire, Math.min(Math.max(Math.ceil(due - performance.now()), 1), MAX_TIMEOUT_MS));
      this.running.add(timer);
    };
    const fire = () => {
      cancel();
      if (performance.now() < due) arm();
      else action();
    };
    arm();
    return cancel;
  }

  /** For latency, to which a timer would add a millisecond. The last stretch is slept in naps, with I/O between. */
  exactlyAt(due: number, action: () => void): Cancel {
    let isCancelled = false;
    const approach = () => {
      if (isCancelled || this.stopped) return;
      Atomics.wait(NOBODY_NOTIFIES, 0, 0, Math.min(NAP_MS, due - performance.now()));
      if (performance.now() < due) setImmediate(approach);
      else action();
    };
    const earlyMs = due - performance.now() - TIMER_SLACK_MS;
    const cancelTimer = earlyMs > 0 ? this.after(earlyMs, approach) : void setImmediate(approach);
    return () => {
      isCancelled = true;
      cancelTimer?.();
    };
  }

  stop(): void {
    this.stopped = true;
    for (const timer of this.running) clearTimeout(timer);
    this.running.clear();
  }
}
