import type { Event } from '../../epp/event';
import type { Raw } from '../../input/fields';
import { cleanUp, withdraw } from './clean-up';
import { Notices } from './notices';
import { type Account, DrillAborted, Party } from './party';
import { type TimelineEntry, Report, SCENARIOS } from './report';
import { SCENARIO_STEPS, ScenarioSkipped } from './scenarios';
import { borrowDomain, createDomain, WrongTarget, requireOneRegistry } from './set-up';
import { DrillState } from './drill-state';

export interface DrillOptions {
  from: Account;
  to: Account;
  /** To create, with these further fields, or to borrow. */
  domain: { name: string } & ({ create: Raw } | { create?: undefined; authInfo?: string });
  /** How long to wait for notices, and for whatever else the registry does in its own time. */
  waitMs: number;
  onMoment: (moment: TimelineEntry) => void;
}

/** Rehearses the four ends of a transfer between two registrars. */
export class TransferDrill {
  readonly report: Report;
  /** Set if the drill was aimed at the wrong thing. */
  misdirection?: string;
  private readonly stage: DrillState;
  private readonly notices: Notices;

  constructor(private readonly terms: DrillOptions) {
    const { from, to, domain, waitMs, onMoment } = terms;
    const report = (this.report = new Report(from.login, to.login, onMoment));
    this.stage = new DrillState(domain.name, new Party(from, report), new Party(to, report), report, waitMs);
    this.notices = new Notices(this.stage);
  }

  /** For the events of the logins that a supervisor polls. */
  hear(event: Event): void {
    this.notices.hear(event);
  }

  stopHearing(reason: string): void {
    for (const { login, isPolled } of [this.terms.from, this.terms.to])
      if (isPolled) this.notices.loseSight(login, reason);
  }

  /** The signal skips to the clean-up. It never cuts a command short, whose outcome the clean-up needs. */
  async run(signal: AbortSignal): Promise<Report> {
    const { report, stage, notices } = this;
    try {
      await this.playAll(signal);
      report.begin('notices');
      if (stage.requests.length > 0) await notices.conclude(signal);
    } finally {
      report.begin('clean-up');
      await cleanUp(stage);
      if (stage.requests.length > 0) await notices.gather();
    }
    const verdicts = report.scenarios.map(({ verdict }) => verdict);
    const isHome = report.domain?.created ? report.domain.deleted : report.domain?.sponsor === report.from;
    report.verdict = verdicts.includes('failed')
      ? 'failed'
      : verdicts.includes('skipped') || !isHome || signal.aborted
        ? 'incomplete'
        : 'passed';
    return report;
  }

  private async playAll(signal: AbortSignal): Promise<void> {
    const { report, stage } = this;
    let obstacle = await this.setUp(signal);
    for (const name of SCENARIOS) {
      if (signal.aborted) obstacle ??= 'the drill was interrupted';
      if (obstacle !== undefined) {
        report.scenarios.push({ name, verdict: 'skipped', reason: obstacle });
        continue;
      }
      report.begin(name);
      try {
        await SCENARIO_STEPS[name](stage, signal);
        report.scenarios.push({ name, verdict: 'passed' });
      } catch (error) {
        if (!(error instanceof DrillAborted || error instanceof ScenarioSkipped)) throw error;
        report.scenarios.push({
          name,
          verdict: error instanceof DrillAborted ? 'failed' : 'skipped',
          reason: error.message,
        });
        if (error instanceof DrillAborted) obstacle = await this.recover();
      }
      if (stage.requests.length > 0) await this.notices.gather();
    }
  }

  /** Returns why nothing can be played. */
  private async setUp(signal: AbortSignal): Promise<string | undefined> {
    const { stage, terms } = this;
    try {
      await requireOneRegistry(stage);
      if (signal.aborted) return undefined;
      if (terms.domain.create) await createDomain(stage, terms.domain.create, signal);
      else await borrowDomain(stage, terms.domain.authInfo);
      return undefined;
    } catch (error) {
      if (!(error instanceof DrillAborted)) throw error;
      if (error instanceof WrongTarget) this.misdirection = error.message;
      return error.message;
    }
  }

  /** After a failure, the rest can be played only from the starting position. */
  private async recover(): Promise<string | undefined> {
    const { stage } = this;
    try {
      if (stage.hasOpenRequest) await withdraw(stage);
      stage.requireSponsor(await stage.standing(), stage.losing, 'a failed scenario');
      return undefined;
    } catch (error) {
      if (!(error instanceof DrillAborted)) throw error;
      return error.message;
    }
  }
}
