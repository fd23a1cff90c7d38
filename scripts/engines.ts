// `node scripts/run.mjs engines`: checks that `--engine-strict` passes on the oldest Node that package.json names.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { minVersion, satisfies } from 'semver';
import { runScript } from './harness/cleanup';
import { projectRoot } from './harness/paths';
import { deferCommand } from './harness/processes';

interface Package {
  version?: string;
  resolved?: string;
  optional?: boolean;
  engines?: { node?: string };
  dependencies?: Record<string, string>;
}

const readJson = (folder: string, file: string): unknown => JSON.parse(readFileSync(join(folder, file), 'utf8'));

function lockedIn(folder: string): [string, Package][] {
  return Object.entries((readJson(folder, 'package-lock.json') as { packages: Record<string, Package> }).packages);
}

runScript((defer) => {
  const { engines, dependencies } = readJson(projectRoot, 'package.json') as Package;
  const oldest = minVersion(engines?.node ?? '')?.version ?? '';
  // npm leaves out an optional package that does not fit.
  const misfitsIn = (folder: string, source: string) =>
    lockedIn(folder)
      .filter(([, { optional, engines }]) => !optional && !satisfies(oldest, engines?.node ?? '*'))
      .map(([path, { version = '', engines }]) => `${source}: ${path} ${version} needs Node ${engines?.node ?? ''}`);

  // Whoever installs the tarball gets the newest versions that our ranges allow, not those of our lock file.
  const folder = mkdtempSync(join(tmpdir(), 'eppq-engines-'));
  deferCommand(defer, ['rm', '-rf', folder]);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies }));
  const flags = ['--package-lock-only', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  execFileSync('npm', ['install', ...flags], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });

  const faults = [
    ...misfitsIn(projectRoot, 'package-lock.json'),
    ...misfitsIn(folder, 'A new installation'),
    ...lockedIn(projectRoot).flatMap(([path, { resolved }]) =>
      resolved === undefined ? [] : `package-lock.json: ${path} names a registry's host`,
    ),
  ];
  console.log(faults.length > 0 ? faults.join('\n') : `Every dependency runs on Node ${oldest}.`);
  return Promise.resolve(faults.length > 0 ? 1 : 0);
});
