// Child processes that cannot outlive this one. Each has a shell beside it that reads from a pipe of ours: the pipe
// closes however we end, SIGKILL included. They run in sessions of their own, so Ctrl-C reaches only us.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import type { Defer } from './cleanup';

export interface Tethered {
  /** Resolves with the exit code, or 1 when a signal ended the process. */
  exited: Promise<number>;
  isRunning(): boolean;
  /** What it has printed so far, unless it shares our terminal. */
  output(): string;
  /** Signals the process, kills it if it takes too long, and waits until it has gone. */
  end(signal: NodeJS.Signals): Promise<void>;
}

interface Options {
  env: NodeJS.ProcessEnv;
  cwd?: string;
  shareTerminal?: boolean;
  user?: { uid: number; gid: number };
}

const GRACE_MS = 30_000;
const KILL_WHEN_PIPE_CLOSES = '(read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & exec "$@" 3<&-';
// The pause lets tethered processes die before their files are taken away.
const RUN_WHEN_STDIN_ENDS = 'read -r _ || sleep 1; exec "$@"';

/** Starts a command. When it ends, or when we do, its whole process group is killed. */
export function spawnTethered(command: string[], { env, cwd, shareTerminal, user }: Options): Tethered {
  const child = spawn('/bin/sh', ['-c', KILL_WHEN_PIPE_CLOSES, 'sh', ...command], {
    env,
    cwd,
    ...user,
    detached: true,
    stdio: shareTerminal ? ['inherit', 'inherit', 'inherit', 'pipe'] : ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding('utf8').on('data', (text: string) => (output += text));
  }
  child.once('exit', () => child.stdio[3]?.destroy());
  const exited = exitCodeOf(child);

  return {
    exited,
    isRunning: () => child.exitCode === null && child.signalCode === null,
    output: () => output,
    async end(signal) {
      child.kill(signal);
      const timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
      await exited;
      clearTimeout(timer);
    },
  };
}

/** Defers a command that is run even if this process is killed before its clean-up. */
export function deferCommand(defer: Defer, command: string[], env: NodeJS.ProcessEnv = process.env): void {
  const child = spawn('/bin/sh', ['-c', RUN_WHEN_STDIN_ENDS, 'sh', ...command], {
    env,
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const exited = exitCodeOf(child);
  // A broken pipe shows in the exit code.
  child.stdin.on('error', () => undefined);
  defer(async () => {
    child.stdin.end('\n');
    if ((await exited) !== 0) throw new Error(`"${command.join(' ')}" failed`);
  });
}

export function exitCodeOf(child: ChildProcess): Promise<number> {
  return new Promise((resolve) => {
    child.once('error', () => resolve(127));
    child.once('close', (code) => resolve(code ?? 1));
  });
}

/** Whether a quick command exists and exits 0. */
export function succeeds(command: string, ...args: string[]): boolean {
  return spawnSync(command, args, { env: process.env, stdio: 'ignore', timeout: 15_000 }).status === 0;
}
