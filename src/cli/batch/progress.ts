import type { RowResult } from '../../batch/batch-sender';
import type { Outcome } from '../../epp/reply';
import { printable } from '../../util/text';
import { EXIT_CODES } from '../flags';

const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 10_000;
const NO_REPLY_WARNING_MS = 10_000;
const ERASE_LINE = '\r\x1b[K';

/** Counts a batch's outcomes, and prints its progress and summary on standard error. */
export class Progress {
  private readonly counts = new Map<Outcome, number>();
  private readonly began = Date.now();
  private readonly timer?: NodeJS.Timeout;
  private finishedRows = 0;
  private earlier = 0;
  private openWrites = 0;
  private skipped = 0;
  private warned = 0;
  private lastReply = Date.now();
  private isDrawn = false;

  constructor(
    private readonly rows: number,
    private readonly quiet: boolean,
    signal: AbortSignal,
  ) {
    if (!quiet)
      this.timer = setInterval(
        () => this.draw(),
        process.stderr.isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS,
      ).unref();
    signal.addEventListener('abort', () =>
      this.printLine('Stopping once the rows under way are answered. Ctrl-C again quits now.'),
    );
  }

  /** Whether no write is left unsent or unknown. Only then is a later `--again` taken to be deliberate. */
  get isFinished(): boolean {
    return this.openWrites === 0;
  }

  get exitCode(): number {
    return Math.max(0, ...[...this.counts.keys()].map((outcome) => EXIT_CODES[outcome]));
  }

  count({ row, reply: { outcome, error, warnings }, isEarlier }: RowResult, sharesTerminal: boolean): void {
    this.counts.set(outcome, (this.counts.get(outcome) ?? 0) + 1);
    this.finishedRows++;
    this.earlier += Number(isEarlier);
    if (warnings) this.warned++;
    // A skipped row does not count as open: if its prerequisite is open, that row is counted already.
    if (error?.type === 'prerequisite-failed') this.skipped++;
    else if (row.content !== null && ['unsent', 'unknown'].includes(outcome)) this.openWrites++;
    this.lastReply = Date.now();
    if (sharesTerminal) this.erase();
  }

  end({ stops, resume, earlierDay }: { stops: string[]; resume: string; earlierDay?: string }): void {
    clearInterval(this.timer);
    for (const stop of stops) this.printLine(stop);
    if (!this.quiet || this.exitCode > 0)
      this.printLine(`${this.rows} ${this.rows === 1 ? 'row' : 'rows'}: ${this.describeCounts()}.`);
    if (this.skipped > 0) this.printLine(`${this.skipped} not sent, because of an earlier write that is not done.`);
    if (this.warned > 0 && !this.quiet) this.printLine(`${this.warned} with warnings: see the results.`);
    // This is printed even with --quiet, so that a user who meant new renewals does not mistake the earlier ones for
    // them.
    if (this.earlier > 0) {
      const run = earlierDay === undefined ? 'an earlier run' : `an earlier run (begun ${earlierDay})`;
      this.printLine(
        `${this.earlier} answered from ${run}, and not carried out again. A deliberate new run takes --again.`,
      );
    }
    if (stops.length > 0 || (this.counts.get('unsent') ?? 0) > this.skipped || this.counts.has('unknown'))
      this.printLine(resume);
    else if (this.exitCode > 0 && !this.quiet) {
      const hasFailures = this.counts.has('refused') || this.counts.has('invalid');
      this.printLine(hasFailures ? `Correct the rows that failed. ${resume}` : resume);
    }
  }

  private describeCounts(): string {
    return [...this.counts].map(([outcome, count]) => `${count} ${outcome}`).join(', ');
  }

  private draw(): void {
    const { finishedRows, earlier, rows } = this;
    const silentMs = Date.now() - this.lastReply;
    const leftMs = ((Date.now() - this.began) * (rows - finishedRows)) / (finishedRows - earlier);
    const estimate =
      silentMs >= NO_REPLY_WARNING_MS
        ? `no reply for ${duration(silentMs)}: see eppq status`
        : finishedRows > earlier && `about ${duration(leftMs)} left`;
    const text = [`${finishedRows} of ${rows}`, this.describeCounts(), estimate].filter(Boolean).join('; ');
    this.isDrawn = process.stderr.isTTY;
    if (this.isDrawn) process.stderr.write(ERASE_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
    else console.error(text);
  }

  private erase(): void {
    if (this.isDrawn) process.stderr.write(ERASE_LINE);
    this.isDrawn = false;
  }

  private printLine(text: string): void {
    this.erase();
    console.error(printable(text));
  }
}

function duration(ms: number): string {
  return ms < 120_000 ? `${Math.ceil(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`;
}
