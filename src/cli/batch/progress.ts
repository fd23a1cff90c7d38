import type { Answered } from '../../batch/send';
import type { Outcome } from '../../epp/reply';
import { printable } from '../../util/text';
import { EXIT_CODES } from '../flags';

const ON_A_TERMINAL_MS = 200;
const IN_A_LOG_MS = 10_000;
const SILENCE_MS = 10_000;
const ERASE_LINE = '\r\x1b[K';

/** Counts a batch's outcomes, and tells of them on standard error. */
export class Progress {
  private readonly counts = new Map<Outcome, number>();
  private readonly began = Date.now();
  private readonly timer?: NodeJS.Timeout;
  private answered = 0;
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
      this.timer = setInterval(() => this.draw(), process.stderr.isTTY ? ON_A_TERMINAL_MS : IN_A_LOG_MS).unref();
    signal.addEventListener('abort', () =>
      this.say('Stopping once the rows under way are answered. Ctrl-C again quits now.'),
    );
  }

  /** Its rows leave nothing open, so that `--again` can be nothing but deliberate. */
  get isFinished(): boolean {
    return this.openWrites === 0;
  }

  get exitCode(): number {
    return Math.max(0, ...[...this.counts.keys()].map((outcome) => EXIT_CODES[outcome]));
  }

  count({ step, reply: { outcome, error, warnings }, isEarlier }: Answered, sharesTerminal: boolean): void {
    this.counts.set(outcome, (this.counts.get(outcome) ?? 0) + 1);
    this.answered++;
    this.earlier += Number(isEarlier);
    if (warnings) this.warned++;
    // A skipped row is left open only if its prerequisite is, and that row counts for itself.
    if (error?.type === 'prerequisite-failed') this.skipped++;
    else if (step.content !== null && ['unsent', 'unknown'].includes(outcome)) this.openWrites++;
    this.lastReply = Date.now();
    if (sharesTerminal) this.erase();
  }

  end({ stops, resume, earlierDay }: { stops: string[]; resume: string; earlierDay?: string }): void {
    clearInterval(this.timer);
    for (const stop of stops) this.say(stop);
    if (!this.quiet || this.exitCode > 0)
      this.say(`${this.rows} ${this.rows === 1 ? 'row' : 'rows'}: ${this.tally()}.`);
    if (this.skipped > 0) this.say(`${this.skipped} not sent, because of an earlier write that is not done.`);
    if (this.warned > 0 && !this.quiet) this.say(`${this.warned} with warnings: see the results.`);
    // Even when quiet: someone who meant new renewals must not take these for them.
    if (this.earlier > 0) {
      const run = earlierDay === undefined ? 'an earlier run' : `an earlier run (begun ${earlierDay})`;
      this.say(`${this.earlier} answered from ${run}, and not carried out again. A deliberate new run takes --again.`);
    }
    if (stops.length > 0 || (this.counts.get('unsent') ?? 0) > this.skipped || this.counts.has('unknown'))
      this.say(resume);
    else if (this.exitCode > 0 && !this.quiet) {
      const hasFailures = this.counts.has('refused') || this.counts.has('invalid');
      this.say(hasFailures ? `Correct the rows that failed. ${resume}` : resume);
    }
  }

  private tally(): string {
    return [...this.counts].map(([outcome, count]) => `${count} ${outcome}`).join(', ');
  }

  private draw(): void {
    const { answered, earlier, rows } = this;
    const silentMs = Date.now() - this.lastReply;
    const leftMs = ((Date.now() - this.began) * (rows - answered)) / (answered - earlier);
    const outlook =
      silentMs >= SILENCE_MS
        ? `no reply for ${duration(silentMs)}: see eppq status`
        : answered > earlier && `about ${duration(leftMs)} left`;
    const text = [`${answered} of ${rows}`, this.tally(), outlook].filter(Boolean).join('; ');
    this.isDrawn = process.stderr.isTTY;
    if (this.isDrawn) process.stderr.write(ERASE_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
    else console.error(text);
  }

  private erase(): void {
    if (this.isDrawn) process.stderr.write(ERASE_LINE);
    this.isDrawn = false;
  }

  private say(text: string): void {
    this.erase();
    console.error(printable(text));
  }
}

function duration(ms: number): string {
  return ms < 120_000 ? `${Math.ceil(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`;
}
