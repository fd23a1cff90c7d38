import { spawn } from 'node:child_process';
import { join } from 'node:path';
import type { Defer } from './cleanup';
import { findExecutable, projectRoot } from './paths';
import { exitCodeOf, succeeds } from './processes';

const FAILURES = {
  rabbitmq: 'Could not install rabbitmq-server. Install it, or set EPPQ_AMQP_URL.',
  postgresql: 'Could not install postgresql. Install it, and run this again.',
};

const isRoot = () => process.getuid?.() === 0;

export function canInstallPackage(): boolean {
  return findExecutable('apt-get') !== undefined && (isRoot() || succeeds('sudo', '-n', 'true'));
}

export async function installPackage(defer: Defer, name: keyof typeof FAILURES): Promise<void> {
  const script = join(projectRoot, `scripts/harness/install-${name}.sh`);
  const [command, args] = isRoot() ? ['sh', [script]] : ['sudo', ['-n', 'sh', script]];
  const exited = exitCodeOf(spawn(command, args, { env: process.env, stdio: ['ignore', 'ignore', 'inherit'] }));
  // Waited for, never killed: dpkg stopped half-way leaves the machine needing repair.
  defer(() => exited.then(() => undefined));
  if ((await exited) !== 0) throw new Error(FAILURES[name]);
}
