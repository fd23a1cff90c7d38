// When one reply shows that the remaining rows would fail for the same reason, the batch stops sending them.
import type { Reply } from '../epp/reply';
import type { Step } from './plan';

export interface Stop {
  login: string;
  /** Only this command's writes are stopped. Absent when all rows for the login are. */
  command?: string;
  /** The row whose reply showed it. */
  line: number;
  cause: string;
  message: string;
  remedy: string;
}

type Trouble = Pick<Stop, 'cause' | 'remedy'>;

const DIAGNOSE = 'See eppq status and eppq doctor.';
const UNAVAILABLE = { cause: 'the login is not answering', remedy: DIAGNOSE };
const AUTHENTICATION = { cause: 'the registry does not accept the login', remedy: DIAGNOSE };

/** By error type. 2201 is not here: registries give it for any single object of another registrar. */
const TROUBLES = new Map<string, Trouble>(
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

/** The stop that a row's reply calls for, if any. */
export function stopAfter({ registry, command, content, line }: Step, reply: Reply): Stop | undefined {
  const { outcome, error, transactionId } = reply;
  if (!error) return undefined;
  const facts = { login: registry, line, message: error.message };
  if (error.type === 'not-allowed') return content === null ? undefined : { ...facts, ...NOT_ALLOWED, command };
  // An `unknown` with a clTRID is about one write. Without one, every further row would wait out its own time-out.
  const trouble = outcome === 'unknown' && transactionId === null ? UNAVAILABLE : TROUBLES.get(error.type);
  return trouble && { ...facts, ...trouble };
}

export function isStoppedBy({ registry, command, content }: Step, stop: Stop): boolean {
  return stop.login === registry && (stop.command === undefined || (stop.command === command && content !== null));
}

export function describeStop({ login, command, line, cause, message, remedy }: Stop): string {
  const what = command === undefined ? '' : `${command} `;
  return `Stopped sending ${what}to ${login}, because ${cause} (line ${line}: ${message}). ${remedy}`;
}
