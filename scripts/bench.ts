// `npm run bench -- [SCENARIO...] [--seconds N] [--chart FILE]`: speed and memory, through a real broker and TLS.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { table } from '../src/cli/table';
import { Bench } from './bench/bench';
import { chartOf, type Figure } from './bench/figure';
import { SCENARIOS } from './bench/scenarios';
import { provideBroker } from './harness/broker';
import { runScript } from './harness/cleanup';

runScript(async (defer) => {
  const options = { seconds: { type: 'string', default: '10' }, chart: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const unknown = positionals.find((name) => !Object.hasOwn(SCENARIOS, name));
  if (unknown) throw new Error(`There is no scenario "${unknown}"; there are: ${Object.keys(SCENARIOS).join(', ')}`);
  if (!(Number(values.seconds) > 0)) throw new Error('--seconds takes a positive number');

  const bench = await Bench.open(defer, (await provideBroker(defer)).url, Number(values.seconds));
  const figures: Figure[] = [];
  for (const [name, run] of Object.entries(SCENARIOS)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    console.error(`Measuring: ${name}`);
    figures.push(...(await run(bench)));
  }

  const rows = figures.map(({ work, measured, target, holds }) => [
    work,
    measured,
    target ?? '',
    holds === undefined ? '' : holds ? 'holds' : 'FALLS SHORT',
  ]);
  console.log(`\n${cpus().length} × ${cpus()[0]?.model ?? 'unknown processor'}, Node ${process.version}\n`);
  console.log(table([['WORK', 'MEASURED', 'TARGET', ''], ...rows]).join('\n'));
  if (values.chart) writeFileSync(values.chart, chartOf(figures));
  return 0;
});
