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
  /** `null` where the login's notices could not be seen. */
  received: number | null;
}

/** What a drill did and found. It is written as JSON, so fields are only ever added. */
export class Report {
  readonly format = 1;
  verdict: 'passed' | 'failed' | 'incomplete' = 'incomplete';
  readonly began = new Date().toISOString();
  server?: string;
  domain?: { name: string; created: boolean; sponsor?: string; deleted?: boolean };
  readonly scenarios: { name: Scenario; verdict: Verdict; reason?: string }[] = [];
  notices: NoticeCount[] = [];
  /** How this registry behaves. None of it fails the drill. */
  readonly findings: string[] = [];
  /** What the user has to see to. */
  readonly leftovers: string[] = [];
  readonly timeline: TimelineEntry[] = [];

  #phase = 'set-up';
  readonly #secrets = new Set<string>();
  readonly #onMoment: (moment: TimelineEntry) => void;

  constructor(
    readonly from: string,
    readonly to: string,
    onMoment: (moment: TimelineEntry) => void,
  ) {
    this.#onMoment = onMoment;
  }

  begin(phase: string): void {
    this.#phase = phase;
  }

  /** Registries quote auth codes in their refusals. */
  conceal(secret: unknown): void {
    if (typeof secret === 'string' && secret !== '') this.#secrets.add(secret);
  }

  /** Why a command failed, fit to be shown. */
  reasonOf({ error, resultCode }: Reply): string {
    const masked = [...this.#secrets].reduce((text, secret) => text.replaceAll(secret, '***'), error?.message ?? '');
    return resultCode === null ? masked : `${resultCode} ${masked}`;
  }

  addReply(login: string, what: string, reply: Reply): void {
    const { outcome, resultCode, transactionId, serverTransactionId } = reply;
    const message = reply.error && this.reasonOf({ ...reply, resultCode: null });
    this.add({ login, what, outcome, resultCode, message, transactionId, serverTransactionId });
  }

  /** Without its text, which may hold an auth code that we do not know yet. */
  addNotice(login: string, type: string, time: Date): void {
    this.add({ login, what: type, outcome: 'notice' }, time);
  }

  find(finding: string): void {
    if (!this.findings.includes(finding)) this.findings.push(finding);
  }

  private add(facts: Omit<TimelineEntry, 'time' | 'phase'>, time = new Date()): void {
    const moment = { time: time.toISOString(), phase: this.#phase, ...facts };
    this.timeline.splice(this.timeline.findLastIndex((other) => other.time <= moment.time) + 1, 0, moment);
    this.#onMoment(moment);
  }
}
