import type { Outcome } from '../../epp/reply';

export const LOGIN_STATES = [
  'starting',
  'up',
  /** Logging in fails. */
  'down',
  /** Logged in, but the broker is away or has an alarm. */
  'no-broker',
  /** Another process serves the login. */
  'standby',
  /** No write can be recorded: the journal is away, lost, damaged, full, locked, or not where the configuration says. */
  'no-journal',
  /** Its child died, and no successor has got under way. */
  'restarting',
  'stopping',
] as const;

export type LoginState = (typeof LOGIN_STATES)[number];

/** How a login is doing at one moment. What is not known is left out. */
export interface LoginHealth {
  state: LoginState;
  /** Why it is not `up`, where the state does not say it all. */
  reason?: string;
  sessions: number;
  broker?: 'connected' | 'alarm' | 'away';
  lastError?: { time: string; message: string };
  pollBacklog?: number;
  /** Nothing while the journal cannot be read. */
  unsettled?: { open: number; unknown: number };
  /** Some write has been open for longer than an answer takes. */
  isSettling?: boolean;
  certificateExpiry?: string;
}

/** What has happened in a child since its last heartbeat. */
export interface Counters {
  /** The milliseconds that each answer took, by command and outcome. */
  answers: Map<string, Partial<Record<Outcome, number[]>>>;
  reconnects: { registry: number; broker: number };
}

/** A login as its supervisor sees it. Other versions of eppq read this from a file, so fields are only ever added. */
export interface LoginView extends LoginHealth {
  registry: string;
  /** When it entered its state. */
  since: string;
  sessionsWanted: number;
  restarts: number;
  childPid?: number;
  /** When this supervisor gave the login away because it could not serve it. Serving it, or a reload, clears that. */
  failedAt?: string;
}

export function emptyCounters(): Counters {
  return { answers: new Map(), reconnects: { registry: 0, broker: 0 } };
}

/** A standby counts: it does all that is asked of it, and a new version waits so for the old one to leave. */
export function isReady({ state }: Pick<LoginHealth, 'state'>): boolean {
  return state === 'up' || state === 'standby';
}

export function isOwned({ state }: Pick<LoginHealth, 'state'>): boolean {
  return state === 'up' || state === 'down' || state === 'no-broker';
}
