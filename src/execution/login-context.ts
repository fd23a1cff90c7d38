import type { Journal } from '../journal/journal';
import type { SessionPool } from '../session/session-pool';
import type { Log } from '../util/log';
import type { ExecutionSettings } from './settings';

/** What every step of a command works with. */
export interface LoginContext {
  settings: ExecutionSettings;
  pool: SessionPool;
  journal: Journal;
  log: Log;
}

/** Not the host: a registry may move, and still be the same registry. */
export function accountOf({ environment, login }: ExecutionSettings): string {
  return `${login} (${environment})`;
}
