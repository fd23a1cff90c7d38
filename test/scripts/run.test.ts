// scripts/run.mjs in a project of one task, with a stand-in for npm.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { projectRoot } from '../../scripts/harness/paths';
import { TestFolder } from './script';

let place: TestFolder;
const at = (file: string) => join(place.folder, file);
const lock = (version: string) => ({ packages: { '': {}, 'node_modules/typescript': { version } } });

function write(file: string, content: string | object): void {
  mkdirSync(dirname(at(file)), { recursive: true });
  writeFileSync(at(file), typeof content === 'string' ? content : JSON.stringify(content));
}

function run(...args: string[]) {
  return spawnSync(process.execPath, [at('scripts/run.mjs'), ...args], { env: { PATH: place.bin }, encoding: 'utf8' });
}

beforeEach(() => {
  place = new TestFolder();
  place.standIn('npm', 'cp package-lock.json node_modules/.package-lock.json');
  write('package.json', { bin: { tool: 'dist/src/main.js' } });
  write('package-lock.json', lock('1'));
  write('tsconfig.json', {
    compilerOptions: { rootDir: '.', outDir: 'dist', lib: ['es5'] },
    include: ['src', 'scripts'],
  });
  write('src/main.ts', '');
  write('scripts/echo.ts', 'console.log(process.argv.slice(2).join())');
  cpSync(join(projectRoot, 'scripts/run.mjs'), at('scripts/run.mjs'));
  mkdirSync(at('node_modules'));
  symlinkSync(join(projectRoot, 'node_modules/typescript'), at('node_modules/typescript'));
});
afterEach(() => place.remove());

test('installs and builds only what is missing or stale', () => {
  write('src/old.ts', '');
  expect(run('echo', 'a', '--b')).toMatchObject({ status: 0, stdout: 'a,--b\n' });
  expect(place.calls()).toEqual([expect.stringMatching(/^npm ci --include=dev/)]);
  expect(statSync(at('dist/src/main.js')).mode & 0o100).toBe(0o100);
  expect(existsSync(at('dist/src/old.js'))).toBe(true);

  expect(run('echo')).toMatchObject({ status: 0, stderr: '' });

  rmSync(at('src/old.ts'));
  expect(run('echo').stderr).toBe('Building (tsc)...\n');
  expect(existsSync(at('dist/src/old.js'))).toBe(false);
});

test('stops when the lock file has moved on and the installation fails', () => {
  write('node_modules/.package-lock.json', lock('0'));
  place.standIn('npm', 'exit 1');
  expect(run('echo')).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('npm ci failed') });
});

test('names the tasks when given another', () => {
  expect(run('ekho')).toMatchObject({ status: 1, stderr: expect.stringContaining('<echo>') });
});
