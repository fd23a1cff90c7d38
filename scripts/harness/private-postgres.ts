import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Client } from 'pg';
import type { Defer } from './cleanup';
import { canInstallPackage, installPackage } from './debian-package';
import { freePort, LOOPBACK } from './network';
import { findExecutable, pathFoldersWith } from './paths';
import { deferCommand, spawnTethered, type Tethered } from './processes';
import { until } from './until';

export interface PrivatePostgres {
  url: string;
  /** Ends every session and shuts down in good order. */
  stop(): Promise<void>;
  /** Ends it with no checkpoint, so that the next start has to recover. */
  crash(): Promise<void>;
  /** Starts it again with the same port and data. Resolves when it takes connections. */
  start(): Promise<void>;
}

// Debian keeps each version's programs here, and none on the PATH.
const PACKAGED = '/usr/lib/postgresql';
const START_LIMIT_MS = 60_000;

export function findPostgres(): string | undefined {
  const versions = existsSync(PACKAGED) ? readdirSync(PACKAGED).filter((version) => Number(version) >= 14) : [];
  const packaged = versions.sort((one, other) => Number(other) - Number(one)).map((v) => join(PACKAGED, v, 'bin'));
  const server = findExecutable('postgres', pathFoldersWith(packaged));
  return server && dirname(server);
}

/** For work that cannot do without one. */
export async function providePrivatePostgres(defer: Defer): Promise<PrivatePostgres> {
  if (!findPostgres() && canInstallPackage()) {
    console.error('Installing the Debian package postgresql. It stays installed, with no database of its own...');
    await installPackage(defer, 'postgresql');
  }
  console.error('Starting a throwaway PostgreSQL...');
  return startPrivatePostgres(defer);
}

/** Starts a throwaway PostgreSQL on a free loopback port, with a password of its own. */
export async function startPrivatePostgres(defer: Defer): Promise<PrivatePostgres> {
  const programs = findPostgres();
  if (!programs) throw new Error('This needs PostgreSQL 14 or later (Debian: postgresql).');
  const folder = mkdtempSync(join(tmpdir(), 'eppq-postgres-'));
  deferCommand(defer, ['rm', '-rf', folder]);
  const [port, password, data] = [await freePort(), randomBytes(12).toString('hex'), join(folder, 'data')];
  const url = `postgres://eppq:${password}@${LOOPBACK}:${port}/postgres`;
  writeFileSync(join(folder, 'password'), password);
  const user = unprivilegedUser();
  if (user) for (const path of [folder, join(folder, 'password')]) chownSync(path, user.uid, user.gid);
  const launch = (program: string, ...args: string[]) =>
    spawnTethered([join(programs, program), '-D', data, ...args], { env: { LC_ALL: 'C' }, cwd: folder, user });

  const initdb = launch('initdb', '-U', 'eppq', '--pwfile=password', '--auth=scram-sha-256', '-E', 'UTF8', '--no-sync');
  if ((await initdb.exited) !== 0) throw new Error(`initdb failed:\n${initdb.output()}`);

  let server: Tethered | undefined;
  const options = [`port=${port}`, `listen_addresses=${LOOPBACK}`, 'unix_socket_directories=', 'max_connections=200'];
  const postgres: PrivatePostgres = {
    url,
    stop: async () => server?.end('SIGINT'),
    crash: async () => server?.end('SIGQUIT'),
    async start() {
      if (!server?.isRunning()) server = launch('postgres', ...options.map((option) => `--${option}`));
      const started = server;
      const failure = () => `PostgreSQL did not start:\n${started.output()}`;
      await until(async () => !started.isRunning() || (await accepts(url)), START_LIMIT_MS, failure);
      if (!started.isRunning()) throw new Error(failure());
    },
  };
  defer(() => postgres.crash());
  await postgres.start();
  return postgres;
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser(): { uid: number; gid: number } | undefined {
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  return process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
}

async function accepts(url: string): Promise<boolean> {
  const client = new Client(url).on('error', () => undefined);
  const isAccepted = await client.connect().then(
    () => true,
    () => false,
  );
  await client.end();
  return isAccepted;
}
