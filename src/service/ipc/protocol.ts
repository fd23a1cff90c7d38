import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Config } from '../../config/load';
import type { LoginConfig } from '../../config/login';
import type { Reply } from '../../epp/reply';
import type { JournalMark } from '../../journal/login-lock';
import type { Principal } from '../../execution/authorise';
import type { Counters, LoginHealth } from './login-health';

export const HEARTBEAT_MS = 1000;

/** Identifies this supervisor among those that share a journal. Containers can share both host name and process id. */
export const SELF = { id: randomUUID(), name: `${hostname()}:${process.pid}` };

/** All that a child needs. It travels over the IPC channel, because arguments and environment can be read by others. */
export interface Assignment {
  login: LoginConfig;
  rabbitmq: Config['rabbitmq'];
  events: Config['events'];
  journal: Config['journal'];
}

/** A request that the supervisor took over HTTP. */
export interface IpcRequest {
  id: string;
  body: Uint8Array;
  principal: Principal;
  /** An earlier worker had it too. */
  isRepeat: boolean;
}

/** Withdraws the request with this id, because its caller has gone. */
export interface IpcWithdrawal {
  id: string;
  body?: undefined;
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
  | { type: 'errands'; ipcRequests: (IpcRequest | IpcWithdrawal)[] }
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
