// When one reply shows that the remaining rows would fail for the same reason, the batch stops sending them.
import type { Reply } from '../epp/reply';
import type { PlannedRow } from './plan';

export interface Stop {
  login: string;
  /** The command whose writes are stopped. If it is absent, all rows for the login are stopped. */
  command?: string;
  /** The line of the row whose reply caused the stop. */
  line: number;
  cause: string;
  message: string;
  remedy: string;
}

type StopReason = Pick<Stop, 'cause' | 'remedy'>;

const DIAGNOSE = 'See eppq status and eppq doctor.';
const UNAVAILABLE = { cause: 'the login is not answering', remedy: DIAGNOSE };
const AUTHENTICATION = { cause: 'the registry does not accept the login', remedy: DIAGNOSE };

/**
 * The reasons to stop, by error type. Code 2201 is not one: registries return it for any object of another registrar.
 */
const STOP_REASONS = new Map<string, StopReason>(
  Object.entries({
    'billing-failure': {
      cause: 'the registry cannot bill the account',
      remedy: 'Add funds (see eppq balance), or remove that row if it alone costs too much.',
    },
    'authentication-error': AUTHENTICATION,
    'authentication-error-closing': AUTHENTICATION,
    'session-limit-exceeded': {
      cause: "the account is over the registry's limit",
      remedy: "Wait, or lower the login's sessions or rateLimit.",
    },
    'journal-unavailable': { cause: 'the journal cannot be written', remedy: DIAGNOSE },
    'unknown-registry': { cause: 'the login is not served', remedy: DIAGNOSE },
    'registry-unavailable': UNAVAILABLE,
  }),
);

const NOT_ALLOWED = { cause: 'the login does not allow the command', remedy: "Add it to the login's allow." };

/** Returns the stop that a row's reply calls for, if any. */
export function stopAfter({ registry, command, content, line }: PlannedRow, reply: Reply): Stop | undefined {
  const { outcome, error, transactionId } = reply;
  if (!error) return undefined;
  const origin = { login: registry, line, message: error.message };
  if (error.type === 'not-allowed') return content === null ? undefined : { ...origin, ...NOT_ALLOWED, command };
  // An `unknown` with a clTRID concerns only that write. With no clTRID nobody answered, so every later row would time
  // out too.
  const reason = outcome === 'unknown' && transactionId === null ? UNAVAILABLE : STOP_REASONS.get(error.type);
  return reason && { ...origin, ...reason };
}

export function isStoppedBy({ registry, command, content }: PlannedRow, stop: Stop): boolean {
  return stop.login === registry && (stop.command === undefined || (stop.command === command && content !== null));
}

export function describeStop({ login, command, line, cause, message, remedy }: Stop): string {
  const what = command === undefined ? '' : `${command} `;
  return `Stopped sending ${what}to ${login}, because ${cause} (line ${line}: ${message}). ${remedy}`;
}
