import type { ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { forkWorker } from '../../src/service/supervisor/spawn';
import { resultWithin } from '../../src/util/waiting';
import type { Defer } from './cleanup';
import type { TestDeployment } from './deployment';
import { projectRoot } from './paths';
import { exitCodeOf } from './processes';
import { until } from './until';

export const EPPQ = join(projectRoot, 'dist/src/cli/main.js');

const STATE_MESSAGES = /^(Started a child|Serving requests|Handing the login|Giving the login up)|standing by$/;
const STOP_TIMEOUT_MS = 20_000;

export interface LogRecord {
  msg: string;
  level?: number;
  registry?: string;
  childPid?: number;
  [fact: string]: unknown;
}

interface Options {
  env?: NodeJS.ProcessEnv;
  flags?: string[];
  /** A benchmark has no use for a million lines about single commands. */
  keepsAnswers?: boolean;
}

/** A real `eppq serve`, followed through its log. */
export class Service {
  readonly log: LogRecord[] = [];
  readonly exited: Promise<number>;
  private readonly process: ChildProcess;

  constructor(
    defer: Defer,
    private readonly deployment: TestDeployment,
    { env, flags = [], keepsAnswers = true }: Options = {},
  ) {
    // The deployment's own file decides, whatever the user's shell has set.
    const clean = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('EPPQ_')));
    this.process = forkWorker([EPPQ, 'serve', '-j', '-f', deployment.configFile, ...flags], { ...clean, ...env });
    this.exited = exitCodeOf(this.process);
    defer(() => this.stop().then(() => undefined));
    const { stdout, stderr } = this.process;
    if (stderr) createInterface({ input: stderr }).on('line', (msg) => this.log.push({ msg }));
    if (!stdout) return;
    createInterface({ input: stdout }).on('line', (line) => {
      if (keepsAnswers || !line.endsWith('"msg":"Answered"}')) this.log.push(JSON.parse(line) as LogRecord);
    });
  }

  get pid(): number | undefined {
    return this.process.pid;
  }

  /** The process id of the login's latest worker. */
  childPid(login: string): number | undefined {
    return this.log.findLast(({ registry, msg }) => registry === login && msg === 'Started a child')?.childPid;
  }

  /** Whether the login's latest worker has begun to serve requests. */
  isServing(login: string): boolean {
    return this.latestOf(login) === 'Serving requests';
  }

  isStandingBy(login: string): boolean {
    return this.latestOf(login)?.endsWith('standing by') ?? false;
  }

  async untilServing(logins = this.deployment.logins): Promise<this> {
    const lastLines = () => this.log.slice(-10).map((record) => JSON.stringify(record));
    await until(
      () => logins.every((login) => this.isServing(login)),
      120_000,
      () => `eppq serve did not start:\n${lastLines().join('\n')}`,
    );
    return this;
  }

  signal(name: NodeJS.Signals): void {
    this.process.kill(name);
  }

  /** As when a whole machine is suspended, or resumes. */
  signalAll(name: 'SIGSTOP' | 'SIGCONT'): void {
    const workers = this.deployment.logins.flatMap((login) => this.childPid(login) ?? []);
    for (const pid of workers) process.kill(pid, name);
    this.signal(name);
  }

  /** Resolves with the exit code. */
  async stop(): Promise<number> {
    this.signal('SIGTERM');
    await resultWithin(STOP_TIMEOUT_MS, this.exited);
    this.signal('SIGKILL');
    return this.exited;
  }

  private latestOf(login: string): string | undefined {
    return this.log.findLast(({ registry, msg }) => registry === login && STATE_MESSAGES.test(msg))?.msg;
  }
}
