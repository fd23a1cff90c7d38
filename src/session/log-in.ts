import { newTransactionId } from '../epp/frame';
import { dataOf, isRefusal, type Response } from '../epp/response/response';
import { CODES } from '../epp/result-codes';
import { greeting } from '../epp/service/hello';
import { type Credentials, loginFrame } from '../epp/service/login';
import type { Log } from '../util/log';
import { unlessAborted } from '../util/waiting';
import type { RateLimiter } from './rate-limiter';
import { Connection } from './connection';
import type { PasswordState } from './password-state';
import { withoutPasswords } from './quoted-passwords';
import { logMissingServices, logSecurityEvents } from './login-warnings';
import { RegistryClock, Session } from './session';
import type { SessionSettings } from './settings';
import { openSocket } from './socket';
import { negotiate } from '../catalog/negotiate';

/** `doubtful`: a 2501 that may mean a wrong password or too many sessions. */
type Ground = 'password' | 'doubtful' | 'other';

const SESSION_LIMIT = /(session|connection)s? limit|(too many (\w+ )?|max\w* (\w+ ){0,3})(session|connection)/i;

export class LoginRefused extends Error {
  readonly ground: Ground;
  readonly code: number;
  /** The fault lies in the new password, so the old one may still do. */
  readonly blamesNewPassword: boolean;

  constructor(response: Response & { code: number }, credentials: Credentials) {
    const words = [response.message, ...response.details.map(({ reason }) => reason)].filter(Boolean).join(': ');
    super(`the registry refused the login with ${response.code} ${withoutPasswords(words, credentials)}`.trim());
    this.code = response.code;
    this.ground = groundOf(response.code, words);
    // Some answer 2200 for either password, and name the new one only in an extension.
    this.blamesNewPassword = rejectsValue(response.code) || /new ?(pw|password)/i.test(response.raw);
  }
}

interface Attempt {
  settings: SessionSettings;
  passwords: PasswordState;
  rateLimiter: RateLimiter;
  log: Log;
  signal: AbortSignal;
}

/** Connects and logs in, with each password that may be the current one. */
export async function logIn(attempt: Attempt): Promise<Session> {
  const offers = attempt.passwords.offers;
  const tryWith = (offer: Credentials) => attempt.rateLimiter.pace(attempt.signal, () => logInWith(offer, attempt));
  let refusal: unknown;
  for (const offer of offers) {
    try {
      return await tryWith(offer);
    } catch (error) {
      if (!(error instanceof LoginRefused)) throw error;
      if (offer.newPassword !== undefined && error.blamesNewPassword) {
        attempt.log.error(`newPassword was not accepted, so the old password stays: ${error.message}`);
        return tryWith({ login: offer.login, password: offer.password });
      }
      if (error.ground === 'other') throw error;
      refusal = error;
    }
  }
  throw refusal;
}

async function logInWith(offer: Credentials, { settings, passwords, log, signal }: Attempt): Promise<Session> {
  const connection = new Connection(await openSocket(settings, settings.commandTimeoutMs, signal), settings, log);
  try {
    const first = await unlessAborted(connection.greeting, signal);
    const menu = dataOf(first, greeting);
    if (!menu) throw new Error(`the registry sent ${String(first.code)} ${first.message ?? ''} instead of a greeting`);
    settings.watcher?.greeting(menu);
    const clock = new RegistryClock();
    clock.set(first);

    const agreement = negotiate(menu, settings);
    if (agreement.objects.length === 0) {
      throw new Error('the registry offers no object that eppq speaks; map its URIs with "namespaces"');
    }
    await passwords.offering(offer);
    const frame = loginFrame(offer, agreement, settings.namespaces);
    const answer = await unlessAborted(connection.exchange(frame, newTransactionId()), signal);
    logSecurityEvents(answer, settings, log);
    if (isRefusal(answer)) throw new LoginRefused(answer, settings);
    await passwords.accepted(offer);
    if (offer.newPassword !== undefined)
      log.info('The password is changed: newPassword may now take the place of password');
    logMissingServices(agreement, settings, log);
    return new Session(connection, agreement, clock);
  } catch (error) {
    connection.close('the login failed');
    throw error;
  }
}

function groundOf(code: number, words: string): Ground {
  if (code >= CODES.authenticationError && code <= CODES.wrongAuthInfo) return 'password';
  if (code !== CODES.authenticationErrorClosing) return 'other';
  return SESSION_LIMIT.test(words) ? 'other' : 'doubtful';
}

function rejectsValue(code: number): boolean {
  return [2001, 2004, 2005, 2102, 2306, 2308].includes(code);
}
