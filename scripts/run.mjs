// Installs and builds whatever is missing, then runs a task. It is plain JavaScript so that it runs on a fresh clone.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const STAMP = 'dist/.sources';
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const outputOf = (source) => join('dist', source.replace(/\.ts$/, '.js'));

function fail(message) {
  console.error(message);
  process.exit(1);
}

function run(name, command, args) {
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) fail(`${name} failed${error ? `: ${error.message}` : '.'}`);
}

function filesIn(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) fail(`eppq needs Node 20.19 or later; this is ${process.version}.`);
}

function isInstalled() {
  // npm writes this record last, so an interrupted installation has none.
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(record)) return false;
  const installed = readJson(record).packages;
  return Object.entries(readJson('package-lock.json').packages).every(([path, wanted]) => {
    if (path === '') return true;
    // Optional packages are mostly binaries for other platforms.
    if (!installed[path]) return wanted.optional;
    return installed[path].version === wanted.version && existsSync(path);
  });
}

function install() {
  if (isInstalled()) return;
  console.error('Installing dependencies (npm ci)...');
  const quiet = ['--no-audit', '--no-fund', '--loglevel=error'];
  // No dependency needs an install script, and our own `prepare` script would run this file again.
  run('npm ci', 'npm', ['ci', '--include=dev', '--include=optional', '--ignore-scripts', ...quiet]);
}

function fingerprint(files) {
  const hash = createHash('sha256');
  for (const file of files) {
    const { mtimeMs, size } = statSync(file);
    hash.update(`${file} ${mtimeMs} ${size}\n`);
  }
  return hash.digest('hex');
}

function build() {
  const sources = readJson('tsconfig.json')
    .include.flatMap(filesIn)
    .filter((file) => /(^|\/)[^./][^/]*(?<!\.d)\.ts$/.test(file));
  const outputs = new Set(sources.map(outputOf));
  // The fingerprint is taken before compiling, so that a file edited during the build triggers the next build.
  const stamp = fingerprint([...sources, 'tsconfig.json', 'package-lock.json']);
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp && [...outputs].every(existsSync)) return;

  console.error('Building (tsc)...');
  rmSync(STAMP, { force: true });
  // Checking types takes most of the time and changes no output: `npm run build` and CI do that.
  run('The build', process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  // Stale files are removed one by one. Emptying dist could break another task that is running from it.
  for (const file of filesIn('dist')) {
    if (file.endsWith('.js') && !outputs.has(file)) rmSync(file, { force: true });
  }
  writeFileSync(STAMP, stamp);
}

function makeCommandsExecutable() {
  for (const file of Object.values(readJson('package.json').bin)) {
    if (existsSync(file) && !(statSync(file).mode & 0o100)) chmodSync(file, 0o755);
  }
}

checkNode();
process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

const tasks = readdirSync('scripts').flatMap((file) => (file.endsWith('.ts') ? [file.slice(0, -3)] : []));
const task = process.argv[2];
if (!tasks.includes(task)) fail(`Usage: node scripts/run.mjs <${tasks.join('|')}> [arguments]`);

// When `prepare` runs as part of `npm install`, it must not start a second install, and must not fail if the dev
// dependencies were omitted.
if (task !== 'prepare' || ['pack', 'publish'].includes(process.env.npm_command ?? 'pack')) install();
else if (!existsSync('node_modules/typescript')) process.exit(0);
build();
makeCommandsExecutable();

const script = resolve(outputOf(`scripts/${task}.ts`));
process.argv.splice(1, 2, script);
createRequire(import.meta.url)(script);
