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

function lockedPackagesIn(folder: string): [string, Package][] {
  return Object.entries((readJson(folder, 'package-lock.json') as { packages: Record<string, Package> }).packages);
}

runScript((defer) => {
  const { engines, dependencies } = readJson(projectRoot, 'package.json') as Package;
  const oldest = minVersion(engines?.node ?? '')?.version ?? '';
  // Optional packages are ignored, because npm skips one whose `engines` does not match.
  const incompatibleIn = (folder: string, source: string) =>
    lockedPackagesIn(folder)
      .filter(([, { optional, engines }]) => !optional && !satisfies(oldest, engines?.node ?? '*'))
      .map(([path, { version = '', engines }]) => `${source}: ${path} ${version} needs Node ${engines?.node ?? ''}`);

  // Installing the tarball ignores our lock file, and picks the newest versions that our ranges allow.
  const folder = mkdtempSync(join(tmpdir(), 'eppq-engines-'));
  deferCommand(defer, ['rm', '-rf', folder]);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies }));
  const flags = ['--package-lock-only', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  execFileSync('npm', ['install', ...flags], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });

  const problems = [
    ...incompatibleIn(projectRoot, 'package-lock.json'),
    ...incompatibleIn(folder, 'A new installation'),
    ...lockedPackagesIn(projectRoot).flatMap(([path, { resolved }]) =>
      resolved === undefined ? [] : `package-lock.json: ${path} names a registry's host`,
    ),
  ];
  console.log(problems.length > 0 ? problems.join('\n') : `Every dependency runs on Node ${oldest}.`);
  return Promise.resolve(problems.length > 0 ? 1 : 0);
});
