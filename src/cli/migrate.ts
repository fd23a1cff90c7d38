import { readConfig } from '../config/load';
import { printable, printableJson } from '../util/text';
import type { GlobalFlags } from './flags';
import { sourcesFrom } from './sources';

/** Prints the configuration in eppq's format, as `serve` would read it. Secrets are printed as they were given. */
export function migrate(flags: GlobalFlags): void {
  const config = readConfig(sourcesFrom(flags, (note) => console.error(printable(note))));
  process.stdout.write(`${printableJson(config, 2)}\n`);
}
