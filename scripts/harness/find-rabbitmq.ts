import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findExecutable, pathFolders, pathFoldersWith } from './paths';

export interface RabbitMqInstallation {
  server: string;
  ctl: string;
  epmd: string;
}

// Linux packages keep the real scripts here. What they put on the PATH is a wrapper that switches user.
const PACKAGED_SCRIPTS = '/usr/lib/rabbitmq/bin';

/** The programs of an installed RabbitMQ, if all are there. */
export function findRabbitMq(): RabbitMqInstallation | undefined {
  const server = findExecutable('rabbitmq-server', pathFoldersWith([PACKAGED_SCRIPTS]));
  if (!server) return undefined;
  const ctl = findExecutable('rabbitmqctl', [dirname(server)]);
  const epmd = findExecutable('epmd', [...pathFolders(), ...homebrewErlangs(dirname(server))]);
  return ctl && epmd ? { server, ctl, epmd } : undefined;
}

/** Homebrew leaves a versioned Erlang off the PATH. */
function homebrewErlangs(scripts: string): string[] {
  const kegs = join(scripts, '../opt');
  if (!existsSync(kegs)) return [];
  return readdirSync(kegs)
    .filter((name) => name.startsWith('erlang'))
    .map((name) => join(kegs, name, 'bin'));
}
