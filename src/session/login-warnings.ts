import { securityEvents } from '../epp/extensions/login-sec';
import type { Response } from '../epp/response/response';
import type { NegotiatedServices, Credentials } from '../epp/service/login';
import type { Log } from '../util/log';
import { withoutPasswords } from './quoted-passwords';
import type { SessionSettings } from './settings';
import { missingServices } from '../catalog/negotiate';

const MAX_EVENTS = 20;

/** What the registry says of a password, a certificate or a cipher that is about to stop working. */
export function logSecurityEvents(answer: Response, credentials: Credentials, log: Log): void {
  for (const { level, type, name, exDate, value, message } of securityEvents(answer).slice(0, MAX_EVENTS)) {
    const words = [type, name, value, exDate && `expiry ${exDate}`, message].filter(Boolean).join(', ');
    log[level === 'error' ? 'error' : 'warn'](
      `The registry warns about this login: ${withoutPasswords(words, credentials)}`,
    );
  }
}

export function logMissingServices(services: NegotiatedServices, { catalog }: SessionSettings, log: Log): void {
  const missing = missingServices(catalog, services);
  if (missing.length > 0)
    log.warn(`The profile ${catalog.profile.name} expects what this login did not negotiate: ${missing.join(', ')}`);
}
