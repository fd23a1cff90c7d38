// Measures how time and memory grow with a frame's size: node scripts/run.mjs growth [SHAPE...]
import { spawnSync } from 'node:child_process';
import { MAX_FRAME_BYTES } from '../src/session/framing';
import { frameOf, processFrame, SHAPES } from './bench/large-frames';

const SIZE_RATIO = 8;
/** The highest accepted cost ratio. Linear growth gives 8 and quadratic 64; the margin is for garbage collection. */
const MAX_COST_RATIO = 20;
/** Costs below these values are too noisy for a ratio, and are rounded up to them. */
const NOISE_FLOOR = { ms: 25, mb: 20 };
const TIMEOUT_MS = 120_000;
const MIB = 2 ** 20;

type Cost = typeof NOISE_FLOOR;

/** Measures CPU time instead of elapsed time, so that a busy machine gives the same figures. */
function measure(name: string, bytes: number): Cost {
  const shape = SHAPES[name];
  if (!shape) throw new Error(`There is no shape "${name}"`);
  processFrame(frameOf(shape, 20_000));
  const frame = frameOf(shape, bytes);
  const [cpu, rss] = [process.cpuUsage(), process.memoryUsage.rss()];
  for (const message of processFrame(frame)) JSON.stringify(message);
  const { user, system } = process.cpuUsage(cpu);
  return {
    ms: Math.round((user + system) / 1000),
    mb: Math.round((process.resourceUsage().maxRSS * 1024 - rss) / MIB),
  };
}

/** Measures in a new process, because a process's peak memory never falls. */
function measureInSubprocess(name: string, bytes: number): Cost {
  const options = { encoding: 'utf8', timeout: TIMEOUT_MS } as const;
  const { status, stdout } = spawnSync(process.execPath, [__filename, '--one', name, String(bytes)], options);
  return status === 0 ? (JSON.parse(stdout) as Cost) : { ms: Infinity, mb: Infinity };
}

function report(names: string[]): void {
  for (const name of names) {
    const [small, large] = [
      measureInSubprocess(name, MAX_FRAME_BYTES / SIZE_RATIO),
      measureInSubprocess(name, MAX_FRAME_BYTES),
    ];
    const isLinear = (['ms', 'mb'] as const).every(
      (unit) => large[unit] / Math.max(small[unit], NOISE_FLOOR[unit]) <= MAX_COST_RATIO,
    );
    const figures = `1 MiB: ${small.ms} ms, ${small.mb} MB; 8 MiB: ${large.ms} ms, ${large.mb} MB`;
    console.log(`${name.padEnd(24)}${figures}${isLinear ? '' : '  NOT LINEAR'}`);
    if (!isLinear) process.exitCode = 1;
  }
}

const given = process.argv.slice(2);
if (given[0] === '--one') console.log(JSON.stringify(measure(given[1] ?? '', Number(given[2]))));
else report(given.length > 0 ? given : Object.keys(SHAPES));
