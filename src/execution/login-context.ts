import { type Dialect, traitsOf } from '../epp/dialect';
import type { NegotiatedServices } from '../epp/service/login';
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

export function dialectOf(agreement: NegotiatedServices, { platform = {}, maxCheckNames }: ExecutionSettings): Dialect {
  const traits = traitsOf(platform);
  const { hostAttributes = !agreement.hostObjects } = traits;
  const services = [...agreement.objects, ...agreement.extensions];
  return { ...traits, hostObjects: !hostAttributes, maxCheckNames, services, secureAuthInfo: agreement.secureAuthInfo };
}

/** Not the host: a registry may move, and still be the same registry. */
export function accountOf({ environment, login }: ExecutionSettings): string {
  return `${login} (${environment})`;
}
