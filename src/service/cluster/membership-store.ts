// Each supervisor stores its status next to the journals, where `eppq status`, `eppq doctor` and other supervisors read
// it. This needs neither a port nor the broker, and anyone who may read the journals may read the status.
import { existsSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import type { LoginView } from '../ipc/login-health';
import { SELF } from '../ipc/protocol';

export const REFRESH_MS = 5000;
export const SILENT_AFTER_MS = 4 * REFRESH_MS;
export const EXPIRE_AFTER_MS = 86_400_000;

/** What a supervisor stores about itself. Other versions of eppq read it, so its fields must not be renamed. */
export interface SupervisorStatus {
  id: string;
  host: string;
  pid: number;
  /** The Linux PID namespace. `pid` identifies the process only within that namespace, not in another container. */
  pidNamespace: string;
  startedAt: string;
  /** When the status was written, by the supervisor's own clock. */
  time: string;
  logins: LoginView[];
}

/** A supervisor's status as it is read from the store. */
export interface Member extends SupervisorStatus {
  ageMs: number;
  /** The supervisor has stopped updating its status. It may be frozen, out of disk space, or dead on another host. */
  isSilent: boolean;
}

/** Holds the statuses of all supervisors of one installation. Any call may fail. */
export interface MembershipStore {
  publish(status: SupervisorStatus): Promise<void>;
  removeOwn(): Promise<void>;
  /** Removes the statuses that killed supervisors have left behind. */
  removeStale(): Promise<void>;
  /** Returns the supervisors, most recently updated first. */
  read(): Promise<Member[]>;
  close(): Promise<void>;
}

const PID_NAMESPACE = '/proc/self/ns/pid';
export const THIS_HOST = {
  host: hostname(),
  pidNamespace: existsSync(PID_NAMESPACE) ? readlinkSync(PID_NAMESPACE) : '',
};

export function supervisorStatusOf(logins: LoginView[]): SupervisorStatus {
  const [startedAt, time] = [new Date(performance.timeOrigin).toISOString(), new Date().toISOString()];
  return { id: SELF.id, ...THIS_HOST, pid: process.pid, startedAt, time, logins };
}
