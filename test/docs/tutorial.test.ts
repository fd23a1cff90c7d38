import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from '../../scripts/harness/paths';
import { spawnTethered } from '../../scripts/harness/processes';
import { until } from '../e2e/installation';
import { temporaryFolder, useDefer } from '../support/defer';
import { blocksOf } from './pages';

const defer = useDefer();
// A developer's own configuration must never be served by a test.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(EPP_|EPPQ_CONFIG)/.test(name)));
const END_OF_STEP = '--- end of step ---';

/** Stands in for the reader's clone, so that the tutorial's files are not written into the real one. */
function makeClone() {
  const folder = temporaryFolder(defer);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(projectRoot, join(folder, 'node_modules/eppq'));
  symlinkSync(join(projectRoot, 'dist'), join(folder, 'dist'));
  return folder;
}

/** Runs what `npm start` runs after its build, and resolves with the configuration file that it prints. */
async function npmStart(cwd) {
  const start = spawnTethered([process.execPath, join(projectRoot, 'dist/scripts/start.js')], { env, cwd });
  defer(() => start.end('SIGINT'));
  await until(() => start.output().split('Serving requests').length > 2);
  return / -f (\S+) /.exec(start.output())[1];
}

/** Each line shown must be a whole line of the output, in the same order. `…` stands for any text. */
function patternFor(shown) {
  const lines = shown
    .trim()
    .split('\n')
    .filter((line) => line !== '…')
    .map((line) => line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/ +/g, ' +'))
    .map((line) => `^ *${line.replaceAll('…', '.*')}$`);
  return new RegExp(lines.join('[^]*'), 'm');
}

test("the tutorial's commands succeed, and print what it shows", async () => {
  const [first, ...blocks] = blocksOf('tutorial.md');
  expect(first.text).toBe('npm start\n');
  const clone = makeClone();
  const configFile = await npmStart(clone);

  const steps = [];
  for (const { prose, language, text } of blocks) {
    if (language === 'sh') steps.push({ commands: text.replace('=FILE', `=${configFile}`) });
    else if (language === 'text') steps.at(-1).shown = text;
    else writeFileSync(join(clone, /`(\S+\.mjs)`/.exec(prose)[1]), text);
  }
  expect(steps.length).toBeGreaterThan(5);

  // One shell runs all steps, as the reader's second terminal does.
  const script = steps.map(({ commands }) => `${commands}echo '${END_OF_STEP}'\n`).join('');
  const { stdout } = await promisify(execFile)('sh', ['-ec', script], { env, cwd: clone, timeout: 45_000 });
  const outputs = stdout.split(END_OF_STEP);
  for (const [index, { shown }] of steps.entries()) expect(outputs[index]).toMatch(patternFor(shown));
});
