// A supervisor tells `status`, `doctor` and its peers how it is doing through a bulletin beside the journals. That
// needs neither a port nor the broker, and whoever may read the journals may read it.
import { existsSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import type { JournalSettings } from '../../journal/open';
import { SELF } from '../ipc/protocol';
import type { LoginView } from '../ipc/login-health';

export const REFRESH_MS = 5000;
export const SILENT_AFTER_MS = 4 * REFRESH_MS;
export const FORGOTTEN_AFTER_MS = 86_400_000;

export interface SupervisorStatus {
  id: string;
  host: string;
  pid: number;
  /** A process id means nothing in another container. */
  pidNamespace: string;
  startedAt: string;
  time: string;
  logins: LoginView[];
}

export interface Member extends SupervisorStatus {
  ageMs: number;
  /** It has stopped writing: it may be frozen, out of disk, or gone where we cannot look. */
  isSilent: boolean;
}

/** Where the bulletins of one installation are. Any call may fail. */
export interface MembershipStore {
  post(bulletin: SupervisorStatus): Promise<void>;
  withdraw(): Promise<void>;
  /** Removes what killed supervisors have left. */
  sweep(): Promise<void>;
  /** The latest to report comes first. */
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

export async function openMembershipStore(journal: JournalSettings): Promise<MembershipStore> {
  return journal.url === undefined
    ? (await import('./folder-store')).folderStore(journal.directory)
    : (await import('./postgres-store')).postgresStore(journal);
}

export async function findSupervisors(journal: JournalSettings): Promise<Member[]> {
  const board = await openMembershipStore(journal);
  return board.read().finally(() => board.close());
}
