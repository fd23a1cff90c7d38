import type { Outcome, Reply } from '../../epp/reply';

export const SCENARIOS = ['wrong auth code', 'reject', 'cancel', 'approve'] as const;

export type Scenario = (typeof SCENARIOS)[number];
export type Verdict = 'passed' | 'failed' | 'skipped';

/** A command and its answer, or a notice. */
export interface TimelineEntry {
  time: string;
  phase: string;
  login: string;
  what: string;
  outcome: Outcome | 'notice';
  resultCode?: number | null;
  message?: string;
  transactionId?: string | null;
  serverTransactionId?: string | null;
}

export interface NoticeCount {
  type: string;
  login: string;
  side: 'losing' | 'gaining';
  expected: number;
  /** This is `null` if the login's notices could not be seen. */
  received: number | null;
}

/** What a drill did and found. The public fields are saved as JSON, so none may be renamed or removed. */
export class DrillReport {
  readonly format = 1;
  verdict: 'passed' | 'failed' | 'incomplete' = 'incomplete';
  readonly began = new Date().toISOString();
  server?: string;
  domain?: { name: string; created: boolean; sponsor?: string; deleted?: boolean };
  readonly scenarios: { name: Scenario; verdict: Verdict; reason?: string }[] = [];
  notices: NoticeCount[] = [];
  /** Observations on how this registry behaves. They do not fail the drill. */
  readonly findings: string[] = [];
  /** What the clean-up could not undo, and the user has to deal with. */
  readonly leftovers: string[] = [];
  readonly timeline: TimelineEntry[] = [];

  #phase = 'set-up';
  readonly #secrets = new Set<string>();
  readonly #onTimelineEntry: (entry: TimelineEntry) => void;

  constructor(
    readonly from: string,
    readonly to: string,
    onTimelineEntry: (entry: TimelineEntry) => void,
  ) {
    this.#onTimelineEntry = onTimelineEntry;
  }

  beginPhase(phase: string): void {
    this.#phase = phase;
  }

  /** Adds an auth code to mask in the report, because registries quote auth codes in their refusals. */
  addSecret(secret: unknown): void {
    if (typeof secret === 'string' && secret !== '') this.#secrets.add(secret);
  }

  /** Describes why a command failed, with auth codes masked. */
  reasonOf({ error, resultCode }: Reply): string {
    const masked = [...this.#secrets].reduce((text, secret) => text.replaceAll(secret, '***'), error?.message ?? '');
    return resultCode === null ? masked : `${resultCode} ${masked}`;
  }

  addReply(login: string, what: string, reply: Reply): void {
    const { outcome, resultCode, transactionId, serverTransactionId } = reply;
    const message = reply.error && this.reasonOf({ ...reply, resultCode: null });
    this.add({ login, what, outcome, resultCode, message, transactionId, serverTransactionId });
  }

  /** Records a notice without its text, which may hold an auth code that the drill does not know and so cannot mask. */
  addNotice(login: string, type: string, time: Date): void {
    this.add({ login, what: type, outcome: 'notice' }, time);
  }

  addFinding(finding: string): void {
    if (!this.findings.includes(finding)) this.findings.push(finding);
  }

  private add(fields: Omit<TimelineEntry, 'time' | 'phase'>, time = new Date()): void {
    const entry = { time: time.toISOString(), phase: this.#phase, ...fields };
    this.timeline.splice(this.timeline.findLastIndex((other) => other.time <= entry.time) + 1, 0, entry);
    this.#onTimelineEntry(entry);
  }
}
