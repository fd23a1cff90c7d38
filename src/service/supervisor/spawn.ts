import { type ChildProcess, spawn, spawnSync, type StdioOptions } from 'node:child_process';

/** Has the kernel kill a child when its parent dies, even a child that is frozen or spinning. Linux only. */
const TETHER = ['--pdeathsig', 'KILL'];

let canTether: boolean | undefined;

/** The command and its words for a Node process that cannot outlive this one. */
export function boundToParent(nodeArgs: string[]): [string, string[]] {
  canTether ??= spawnSync('setpriv', [...TETHER, 'true'], { stdio: 'ignore' }).status === 0;
  return canTether ? ['setpriv', [...TETHER, process.execPath, ...nodeArgs]] : [process.execPath, nodeArgs];
}

export function forkWorker(nodeArgs: string[], env = process.env): ChildProcess {
  const stdio: StdioOptions = ['ignore', 'pipe', 'pipe', 'ipc'];
  return spawn(...boundToParent(nodeArgs), { env, stdio, serialization: 'advanced' });
}
