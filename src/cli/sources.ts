import { existsSync } from 'node:fs';
import type { Sources } from '../config/load';
import { withNodepp } from '../nodepp/sources';
import { UsageError } from '../util/text';
import type { GlobalFlags } from './flags';

/** Turns the global flags into configuration sources. `onNote` is told what is ignored in a nodepp configuration. */
export function sourcesFrom(flags: GlobalFlags, onNote: (text: string) => void = () => undefined): Sources {
  const { host, port, username: login, password } = flags;
  const level = flags.loglevel ?? (flags.verbose ? 'debug' : flags.quiet ? 'error' : undefined);
  // epp-client's --config names a file of variables, but many users will take it for the long form of -f.
  const envFile = /\.jsonc?$/i.test(flags.config ?? '') ? undefined : flags.config;
  if (envFile !== undefined && !existsSync(envFile))
    throw new UsageError(`cannot read ${envFile}: there is no such file`);
  const sources = {
    file: flags.configFile ?? flags.config,
    envFile,
    env: process.env,
    logins: flags.registries,
    overrides: { 'log.level': level, 'log.json': flags.json },
    connection: { host, port, login, password },
  };
  return withNodepp(sources, flags, onNote);
}
