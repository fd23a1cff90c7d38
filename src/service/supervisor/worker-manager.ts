import type { ChildProcess } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import { createInterface } from 'node:readline';
import type { JournalMark } from '../../journal/login-lock';
import { backoff, pause, within } from '../../util/waiting';
import { LoginStatusTracker } from './login-status-tracker';
import { SELF } from '../ipc/protocol';
import type { Output } from './output';
import { type Assignment, drainLimitMs, type FromWorker, HEARTBEAT_MS, type ToWorker } from '../ipc/protocol';
import type { IpcRequestSender } from './ipc-request-sender';
import { forkWorker } from './spawn';
import type { Move } from '../cluster/rebalancing';
import type { StartLimiter } from './start-limiter';
import type { LoginView, Counters } from '../ipc/login-health';

/** Longer than the worst frame within the limits takes to read. */
const MISSED_HEARTBEATS = 20;
/** Loading takes longer on a busy machine. */
const MISSED_AT_START = 60;
const STABLE_AFTER_MS = 10_000;
const FIRST_RETRY_MS = 200;
const MAX_RETRY_MS = 30_000;

export interface WorkerEvents {
  /** A login has come, gone or entered another state. */
  change: [];
  tally: [registry: string, tally: Counters];
  childLost: [registry: string];
}

interface Workplace {
  script: string;
  output: Output;
  news: EventEmitter<WorkerEvents>;
  relay: IpcRequestSender;
  starts: StartLimiter;
}

/** Keeps one login's child running: replaces it when it dies or hangs. */
export class WorkerManager {
  private readonly stopping = new AbortController();
  private readonly crashes = new Map<string, number>();
  private readonly log: Output['log'];
  private readonly chart: LoginStatusTracker;
  private readonly running: Promise<void>;
  private child?: ChildProcess;
  /** Handed from child to child, so that one which finds no journal does not take that for a first start. */
  private journalMark?: JournalMark;
  private isReloadDue = false;
  /** A child that ends only because its login has gone elsewhere has not died. */
  private relieved?: ChildProcess;

  constructor(
    readonly assignment: Assignment,
    private readonly workplace: Workplace,
    predecessors: Promise<unknown>,
  ) {
    this.log = workplace.output.log.child({ registry: assignment.login.name });
    this.chart = new LoginStatusTracker(assignment.login, () => workplace.news.emit('change'));
    this.running = predecessors.then(() => this.run());
  }

  get view(): LoginView {
    return { ...this.chart.view, childPid: this.child?.pid };
  }

  tellOfReload(): void {
    this.isReloadDue = !this.child;
    this.chart.failedAt = undefined;
    this.log.level = this.workplace.output.log.level;
    this.tell({ type: 'reloaded', logLevel: this.log.level });
  }

  /** The child drains and logs out, and the next one stands by. */
  handOver({ heir, cause }: Move): void {
    if (!this.child) return;
    if (cause === 'failure') this.chart.failedAt = new Date().toISOString();
    this.relieved = this.child;
    this.tell({ type: 'stop', heir });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.tell({ type: 'stop' });
    const limitMs = drainLimitMs(this.assignment.login) + MISSED_HEARTBEATS * HEARTBEAT_MS;
    await within(limitMs, this.running);
    this.child?.kill('SIGKILL');
    await this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    for (let failures = 0; !signal.aborted;) {
      const endTurn = await this.workplace.starts.turn(signal);
      if (!endTurn) return;
      const began = performance.now();
      const ending = await this.live(endTurn).finally(endTurn);
      failures = performance.now() - began > STABLE_AFTER_MS ? 1 : failures + 1;
      if (this.stopping.signal.aborted) return;
      const waitMs = backoff(ending === undefined ? 1 : failures, FIRST_RETRY_MS, MAX_RETRY_MS);
      if (ending !== undefined) {
        this.log.error(`The child ${ending}; the next starts in ${waitMs} ms`);
        this.chart.noteDeath(`The child ${ending}`);
        this.workplace.news.emit('childLost', this.assignment.login.name);
      }
      await pause(waitMs, signal);
    }
  }

  /** Runs one child to its end, and says how that came, unless it was relieved of its login. */
  private async live(onLoaded: () => void): Promise<string | undefined> {
    const { login } = this.assignment;
    const { script, output, news, relay } = this.workplace;
    // The name is only for people who read a process list.
    const child = forkWorker([youngGenerationFor(login), script, login.name]);
    const underWay = new Set<string>();
    let patience = MISSED_AT_START;
    // Counted in ticks, not by the clock: a supervisor that was itself suspended must not blame its children.
    const watchdog = setInterval(() => --patience <= 0 && child.kill('SIGKILL'), HEARTBEAT_MS);
    child.once('message', onLoaded);
    child.on('message', (message: FromWorker) => {
      patience = MISSED_HEARTBEATS;
      if (message.type === 'heartbeat') {
        this.journalMark = message.journalMark ?? this.journalMark;
        this.chart.update(message.vitals);
        news.emit('tally', login.name, message.tally);
      }
      if (message.type === 'serving') this.log.info({ childPid: child.pid }, 'Serving requests');
      if (message.type === 'ready') relay.childIsReady((order) => this.tell(order));
      if (message.type === 'deposed') this.relieved = child;
      if (message.type === 'answers') for (const [id, reply] of message.answers) relay.answer(id, reply);
      if (message.type !== 'work') return;
      if (message.stage === 'began') underWay.add(message.id);
      else underWay.delete(message.id);
      if (message.stage === 'ended') this.crashes.delete(message.id);
    });
    if (child.stdout) createInterface({ input: child.stdout }).on('line', output.writeLine);
    if (child.stderr) createInterface({ input: child.stderr }).on('line', (line) => this.log.error(line));

    this.child = child;
    this.log.info({ childPid: child.pid }, 'Started a child');
    const { assignment, crashes, journalMark } = this;
    this.tell({ type: 'start', assignment, supervisor: SELF, logLevel: this.log.level, crashes, journalMark });
    if (this.isReloadDue) this.tellOfReload();

    const ending = await new Promise<string>((resolve) => {
      child.on('error', (error) => child.pid === undefined && resolve(`could not start (${error.message})`));
      child.on('close', (code, signal) => resolve(signal ? `was ended by ${signal}` : `exited with ${String(code)}`));
    });
    clearInterval(watchdog);
    this.child = undefined;
    relay.childHasEnded();
    if (child.exitCode === 0 && this.relieved === child) return undefined;
    for (const id of underWay) this.crashes.set(id, (this.crashes.get(id) ?? 0) + 1);
    return patience <= 0 ? 'hung and was killed' : ending;
  }

  private tell(message: ToWorker): void {
    // A child that cannot be told is dying, which `live` sees.
    if (this.child?.connected) this.child.send(message, () => undefined);
  }
}

/** A small young generation saves 10 MB in each idle child. Only a login with many commands in flight feels its cost. */
function youngGenerationFor({ sessions, pipeline }: Assignment['login']): string {
  return `--max-semi-space-size=${sessions * pipeline > 4 ? 8 : 2}`;
}
