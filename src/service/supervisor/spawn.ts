import { type ChildProcess, spawn, spawnSync, type StdioOptions } from 'node:child_process';

/**
 * The `setpriv` arguments that make Linux kill a process when its parent dies, even if the process is frozen or busy.
 */
const KILL_WITH_PARENT = ['--pdeathsig', 'KILL'];

let hasSetpriv: boolean | undefined;

/** Returns the command and arguments for a Node process that is killed when this one dies, where `setpriv` exists. */
export function nodeCommandTiedToParent(nodeArgs: string[]): [string, string[]] {
  hasSetpriv ??= spawnSync('setpriv', [...KILL_WITH_PARENT, 'true'], { stdio: 'ignore' }).status === 0;
  return hasSetpriv ? ['setpriv', [...KILL_WITH_PARENT, process.execPath, ...nodeArgs]] : [process.execPath, nodeArgs];
}

export function forkWorker(nodeArgs: string[], env = process.env): ChildProcess {
  const stdio: StdioOptions = ['ignore', 'pipe', 'pipe', 'ipc'];
  return spawn(...nodeCommandTiedToParent(nodeArgs), { env, stdio, serialization: 'advanced' });
}
