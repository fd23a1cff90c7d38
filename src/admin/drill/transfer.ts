import type { Event } from '../../epp/event';
import type { Raw } from '../../input/fields';
import { cleanUp, withdrawTransfer } from './clean-up';
import { DrillState } from './drill-state';
import { NoticeCollector } from './notice-collector';
import { type Account, DrillAborted, Registrar } from './registrar';
import { DrillReport, SCENARIOS, type TimelineEntry } from './report';
import { SCENARIO_STEPS, ScenarioSkipped } from './scenarios';
import { createDomain, requireOneRegistry, useExistingDomain, WrongTarget } from './set-up';

export interface DrillOptions {
  from: Account;
  to: Account;
  /** The domain to create, with further fields for the create, or an existing domain to use. */
  domain: { name: string } & ({ create: Raw } | { create?: undefined; authInfo?: string });
  /** How long to wait for notices, and for changes that the registry completes after it has answered. */
  waitMs: number;
  onTimelineEntry: (entry: TimelineEntry) => void;
}

/** Tests a transfer between two registrars in four scenarios: a wrong auth code, a reject, a cancel and an approval. */
export class TransferDrill {
  readonly report: DrillReport;
  /** Why the given logins or domain were unsuitable, if they were. */
  wrongTargetReason?: string;
  private readonly state: DrillState;
  private readonly notices: NoticeCollector;

  constructor(private readonly options: DrillOptions) {
    const { from, to, domain, waitMs, onTimelineEntry } = options;
    const report = (this.report = new DrillReport(from.login, to.login, onTimelineEntry));
    this.state = new DrillState(domain.name, new Registrar(from, report), new Registrar(to, report), report, waitMs);
    this.notices = new NoticeCollector(this.state);
  }

  /** Receives an event of a login that a supervisor polls. */
  onEvent(event: Event): void {
    this.notices.onEvent(event);
  }

  markEventsLost(reason: string): void {
    for (const { login, isPolled } of [this.options.from, this.options.to])
      if (isPolled) this.notices.markUnobservable(login, reason);
  }

  /**
   * Runs the drill. Aborting the signal skips to the clean-up, but never interrupts a command, because the clean-up
   * needs that command's outcome.
   */
  async run(signal: AbortSignal): Promise<DrillReport> {
    const { report, state, notices } = this;
    try {
      await this.runScenarios(signal);
      report.beginPhase('notices');
      if (state.requestDates.length > 0) await notices.waitAndReport(signal);
    } finally {
      report.beginPhase('clean-up');
      await cleanUp(state);
      if (state.requestDates.length > 0) await notices.collect();
    }
    const verdicts = report.scenarios.map(({ verdict }) => verdict);
    const isCleanedUp = report.domain?.created ? report.domain.deleted : report.domain?.sponsor === report.from;
    report.verdict = verdicts.includes('failed')
      ? 'failed'
      : verdicts.includes('skipped') || !isCleanedUp || signal.aborted
        ? 'incomplete'
        : 'passed';
    return report;
  }

  private async runScenarios(signal: AbortSignal): Promise<void> {
    const { report, state } = this;
    let skipReason = await this.setUp(signal);
    for (const name of SCENARIOS) {
      if (signal.aborted) skipReason ??= 'the drill was interrupted';
      if (skipReason !== undefined) {
        report.scenarios.push({ name, verdict: 'skipped', reason: skipReason });
        continue;
      }
      report.beginPhase(name);
      try {
        await SCENARIO_STEPS[name](state, signal);
        report.scenarios.push({ name, verdict: 'passed' });
      } catch (error) {
        if (!(error instanceof DrillAborted || error instanceof ScenarioSkipped)) throw error;
        report.scenarios.push({
          name,
          verdict: error instanceof DrillAborted ? 'failed' : 'skipped',
          reason: error.message,
        });
        if (error instanceof DrillAborted) skipReason = await this.recover();
      }
      if (state.requestDates.length > 0) await this.notices.collect();
    }
  }

  /** Prepares the domain. If that fails, returns the reason to skip all scenarios. */
  private async setUp(signal: AbortSignal): Promise<string | undefined> {
    const { state, options } = this;
    try {
      await requireOneRegistry(state);
      if (signal.aborted) return undefined;
      if (options.domain.create) await createDomain(state, options.domain.create, signal);
      else await useExistingDomain(state, options.domain.authInfo);
      return undefined;
    } catch (error) {
      if (!(error instanceof DrillAborted)) throw error;
      if (error instanceof WrongTarget) this.wrongTargetReason = error.message;
      return error.message;
    }
  }

  /**
   * Returns to the starting state after a failed scenario. If that fails, returns the reason to skip the other
   * scenarios.
   */
  private async recover(): Promise<string | undefined> {
    const { state } = this;
    try {
      if (state.hasOpenRequest) await withdrawTransfer(state);
      state.requireSponsor(await state.snapshot(), state.losing, 'a failed scenario');
      return undefined;
    } catch (error) {
      if (!(error instanceof DrillAborted)) throw error;
      return error.message;
    }
  }
}
