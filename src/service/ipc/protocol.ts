import type { Config } from '../../config/load';
import type { LoginConfig } from '../../config/login';
import type { Reply } from '../../epp/reply';
import type { JournalMark } from '../../journal/login-lock';
import type { SELF } from './identity';
import type { Counters, LoginHealth } from './login-health';

export const HEARTBEAT_MS = 1000;

/** All that a child needs. It travels over the IPC channel, because arguments and environment can be read by others. */
export interface Assignment {
  login: LoginConfig;
  rabbitmq: Config['rabbitmq'];
  events: Config['events'];
  journal: Config['journal'];
}

/** A request from the HTTP door. With no body, it withdraws the one with that id. */
export interface IpcRequest {
  id: string;
  body?: Uint8Array;
  /** An earlier child had it too. */
  isRepeat?: boolean;
}

export type ToWorker =
  | {
      type: 'start';
      assignment: Assignment;
      supervisor: typeof SELF;
      logLevel: string;
      crashes: Map<string, number>;
      journalMark?: JournalMark;
    }
  /** The operator reloaded the configuration, which ends the wait after a refused password. */
  | { type: 'reloaded'; logLevel: string }
  | { type: 'errands'; ipcRequests: IpcRequest[] }
  /** `heir` is the id of the supervisor that should own the login next. */
  | { type: 'stop'; heir?: string };

export type FromWorker =
  | { type: 'heartbeat'; vitals: LoginHealth; tally: Counters; journalMark?: JournalMark }
  | { type: 'serving' }
  /** It answers errands, as the login's owner or as a standby. */
  | { type: 'ready' }
  /** It has lost its login, and is about to end for that. */
  | { type: 'deposed' }
  | { type: 'answers'; answers: [id: string, reply: Reply][] }
  | { type: 'work'; id: string; stage: 'began' | 'paused' | 'ended' };

/** How long a child lets its requests finish when told to stop. */
export function drainLimitMs({ commandTimeoutMs, settleDelayMs }: LoginConfig): number {
  return commandTimeoutMs + settleDelayMs + 5000;
}
