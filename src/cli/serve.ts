import { supervise } from '../../workers/supervisor';
import { loadConfig, readConfig } from '../config/load';
import type { GlobalFlags } from './flags';
import { sourcesFrom } from './sources';

export function serve(logins: string[], given: GlobalFlags): Promise<void> {
  // nodepp's -r takes several names at once.
  const flags = { ...given, registries: [...(given.registries ?? []), ...logins] };
  return supervise(
    (onNote) => loadConfig(sourcesFrom(flags, onNote)),
    () => readConfig(sourcesFrom(flags)).registries,
  );
}
