import type { Outcome } from '../../epp/reply';

export const LOGIN_STATES = [
  'starting',
  'up',
  /** Logging in fails. */
  'down',
  /** Logged in, but the broker is unreachable or has a resource alarm. */
  'no-broker',
  /** Another process serves the login. */
  'standby',
  /**
   * No write can be recorded, because the journal is unreachable, lost, damaged, full, locked or in the wrong place.
   */
  'no-journal',
  /** The login's worker died, and its replacement has not finished starting. */
  'restarting',
  'stopping',
] as const;

export type LoginState = (typeof LOGIN_STATES)[number];

/** A snapshot of a login's health. Values that are not known are left out. */
export interface LoginHealth {
  state: LoginState;
  /** Why the login is not `up`, if the state alone does not explain it. */
  reason?: string;
  sessions: number;
  broker?: 'connected' | 'alarm' | 'away';
  lastError?: { time: string; message: string };
  pollBacklog?: number;
  /** The numbers of writes that have no outcome yet. Absent while the journal cannot be read. */
  unsettled?: { open: number; unknown: number };
  /** Whether a write has been open for longer than a registry normally takes to answer. */
  isSettling?: boolean;
  certificateExpiry?: string;
}

/** What a worker has counted since its last heartbeat. */
export interface Counters {
  /** How many milliseconds each request took, by command and outcome. */
  durations: Map<string, Partial<Record<Outcome, number[]>>>;
  reconnects: { registry: number; broker: number };
}

/** What a worker sends to the supervisor with each heartbeat. */
export interface HealthReport {
  health: LoginHealth;
  counters: Counters;
}

/**
 * A login as its supervisor sees it. This is stored and read by other versions of eppq, so fields may only be added.
 */
export interface LoginView extends LoginHealth {
  registry: string;
  /** When the login entered its current state. */
  since: string;
  sessionsWanted: number;
  restarts: number;
  /** The process id of the login's worker. */
  childPid?: number;
  /**
   * When this supervisor handed the login over because it could not serve it. Cleared by serving it, or by a reload.
   */
  failedAt?: string;
}

export function emptyCounters(): Counters {
  return { durations: new Map(), reconnects: { registry: 0, broker: 0 } };
}

/** A standby counts as ready. It is working as intended, and a new version stands by until the old one has stopped. */
export function isReady({ state }: Pick<LoginHealth, 'state'>): boolean {
  return state === 'up' || state === 'standby';
}

export function isOwned({ state }: Pick<LoginHealth, 'state'>): boolean {
  return state === 'up' || state === 'down' || state === 'no-broker';
}
