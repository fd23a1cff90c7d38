import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import Database from 'libsql';
import { commandNamed } from '../../batch/flat-fields';
import { Ledger } from '../../batch/ledger';
import { checkObjections, type ChooseLogin, makePlan, stepsOf, type PlanSummary } from '../../batch/plan';
import { rowsOf } from '../../batch/read';
import { chooseRun, dayOf, keptMsOf } from '../../batch/resume';
import type { ReadOptions } from '../../batch/row';
import { Pass } from '../../batch/send';
import { hasState, State } from '../../batch/state';
import { describeStop } from '../../batch/stops';
import { suggestion } from '../../input/suggest';
import { printable, UsageError } from '../../util/text';
import { chooseLogin } from '../choose-login';
import { type ConnectionFlags, LoginClients } from '../login-clients';
import { interruptibly } from '../interruption';
import { Output, type OutputFlags } from './output';
import { Progress } from './progress';
import { genericCatalog } from '../../registries';

/** The bulk queue gives way, and a rate limit may hold a whole window back. */
const DEFAULT_TIMEOUT_MS = 300_000;

interface Flags extends ConnectionFlags, OutputFlags, Omit<ReadOptions, 'tell'> {
  dryRun?: boolean;
  again?: boolean;
  continues?: string;
  sendChanged?: boolean;
  window: number;
  state?: string;
}

/** Checks a file, sends it, and returns the exit code of its worst row. */
export function batch(file: string, flags: Flags): Promise<number> {
  return new Batch(file, flags).run();
}

class Batch {
  private readonly clients: LoginClients;
  private readonly db = new Database(':memory:');
  private state?: State;

  constructor(
    private readonly file: string,
    private readonly flags: Flags,
  ) {
    this.clients = new LoginClients(flags);
  }

  async run(): Promise<number> {
    const { file, flags, db, clients, tell } = this;
    try {
      const rows = rowsOf(file, { ...flags, command: this.defaultCommand(), tell });
      const survey = await makePlan(db, file, rows, this.loginChooser());
      for (const login of survey.logins) clients.prepare(login);
      const ledger = survey.writes > 0 ? this.openLedger(survey) : undefined;
      checkObjections(db, file, survey, (step) => ledger?.recall(step) !== undefined);
      return flags.dryRun ? this.preview(survey, ledger) : await this.send(survey, ledger);
    } finally {
      this.state?.close();
      db.close();
      await clients.close();
    }
  }

  private readonly tell = (remark: string): void => {
    if (!this.flags.quiet) console.error(printable(remark));
  };

  private defaultCommand(): string | undefined {
    const given = this.flags.command;
    const command = given && commandNamed(given);
    if (given === undefined || command) return command;
    throw new UsageError(
      `--command ${given} is not a known command${suggestion(given, [...genericCatalog.commands.keys()])}`,
    );
  }

  private loginChooser(): ChooseLogin {
    const { registries } = this.clients.service;
    const flagged = this.flags.registries ?? [];
    for (const login of flagged) chooseLogin(registries, [login], {});
    // Several of -r narrow the choice by suffix.
    const candidates =
      flagged.length > 1 ? Object.fromEntries(flagged.map((login) => [login, registries[login]])) : registries;
    return (named, data) => {
      if (named === undefined) return chooseLogin(candidates, flagged.length > 1 ? [] : flagged, data);
      if (flagged.length > 0 && !flagged.includes(named))
        throw new UsageError(`is for the login ${named}, which -r leaves out`);
      return chooseLogin(registries, [named], data);
    };
  }

  private openLedger({ logins }: PlanSummary): Ledger | undefined {
    const { flags, clients, tell } = this;
    const path = realpathSync.native(this.file);
    const directory = flags.state ?? join(dirname(path), '.eppq-batch');
    if (flags.dryRun && !hasState(directory)) return undefined;
    const state = (this.state = new State(this.db, directory));
    const [file, continues] = [basename(path), flags.continues && basename(flags.continues)];
    if (!flags.dryRun) state.lock([file, continues ?? file]);
    const run = chooseRun(state, {
      ...{ file, continues, again: flags.again, sendChanged: flags.sendChanged, tell },
      retentionDays: clients.service.journal.retentionDays,
      destinations: Object.fromEntries([...logins].map((login) => [login, clients.destinationOf(login)])),
    });
    return new Ledger(this.db, run);
  }

  private preview({ rows, writes, logins }: PlanSummary, ledger: Ledger | undefined): number {
    let done = 0;
    for (const step of stepsOf(this.db)) if (step.content !== null && ledger?.recall(step)?.reply?.success) done++;
    const facts = { rows, writes, doneEarlier: done, logins: [...logins] };
    const counts = `Rows: ${rows}, for ${facts.logins.join(', ')}. Writes: ${writes}, of which ${done} are done already.`;
    const text = `No faults. ${counts} Nothing was sent.`;
    process.stdout.write(`${this.flags.json ? JSON.stringify(facts) : printable(text)}\n`);
    return 0;
  }

  private async send(survey: PlanSummary, ledger: Ledger | undefined): Promise<number> {
    const { file, flags, clients, state, db } = this;
    const output = new Output(flags, file);
    const name = basename(realpathSync.native(file));
    const save = (isFinished: boolean) => ledger && state?.save({ ...ledger.run, isFinished }, name);
    save(false);
    const resume = `Run the same command again${flags.again ? ', without --again,' : ''} to resume: no write is repeated.`;
    const terms = {
      ...{ send: clients.send, ledger, window: flags.window, timeoutMs: flags.timeout ?? DEFAULT_TIMEOUT_MS },
      keptMs: ledger ? keptMsOf(ledger.run, clients.service.journal) : Infinity,
    };

    return interruptibly(resume, async (signal) => {
      const progress = new Progress(survey.rows, flags.quiet === true, signal);
      const pass = new Pass({ ...terms, signal: AbortSignal.any([signal, output.broken]) });
      for await (const answered of pass.over(stepsOf(db))) {
        progress.count(answered, output.isTerminal);
        await output.write(answered);
      }
      save(progress.isFinished);
      progress.end({ stops: pass.stops.map(describeStop), resume, earlierDay: ledger && dayOf(ledger.run) });
      return Math.max(progress.exitCode, output.close());
    });
  }
}
