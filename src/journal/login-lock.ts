import type { Permit } from '../util/permit';
import type { Journal } from './journal';

/** An owner that has lost its login is gone from the registry this soon. Its successor waits a little longer. */
export const LEAVE_WITHIN_MS = 1500;

/** Why a process may not serve a login. */
export interface Obstacle {
  /** `standby`: another one does. `no-journal`: that cannot be told, or its writes are recorded elsewhere. */
  state: 'standby' | 'no-journal';
  reason: string;
  /** Some of the login's keys are in another journal, so one that is not found here may have been used. */
  lacksKeys?: boolean;
}

/** Which SQLite journal belongs to a login, how many writes it has had, and its file's inode and size. */
export interface FileMark {
  id: string;
  writes: number;
  inode: number;
  size: number;
}

/** A recent entry of a PostgreSQL journal. */
export interface EntryMark {
  id: string;
  time: number;
}

/** What a process knows that a journal held. One that no longer holds it has lost writes, and is refused. */
export interface JournalMark {
  file?: FileMark;
  entry?: EntryMark;
}

/** One process's hold on a login, from asking for it to giving it up. It is not taken a second time. */
export interface LoginLock {
  readonly journal: Journal;
  /** Aborts, with the cause, if the login is taken away. */
  readonly lost: AbortSignal;
  readonly permit?: Permit;
  /** Resolves with nothing once the login is ours. Rejects if nobody can own it, which leaves reads safe to serve. */
  claim(): Promise<Obstacle | undefined>;
  /** For the process that comes next. */
  mark?(): JournalMark;
  /** For the owner, about once a second. Rejects with the reason if a write could not be recorded now. */
  check?(): Promise<void>;
  /** Call it once the sessions are closed. `heir` is the supervisor that should come next. */
  end(options?: { heir?: string; signal?: AbortSignal }): Promise<void>;
}
