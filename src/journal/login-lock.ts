import type { SendPermit } from '../util/permit';
import type { Journal } from './journal';

/**
 * An owner that has lost its login lock stops sending to the registry within this time. Its successor waits a little
 * longer.
 */
export const STOP_SENDING_WITHIN_MS = 1500;

/** Why a process may not serve a login. */
export interface ClaimFailure {
  /**
   * `standby`: another process owns the login. `no-journal`: the journal cannot be reached to find the owner, or the
   * login's writes are recorded in another journal.
   */
  state: 'standby' | 'no-journal';
  reason: string;
  /** Some of the login's keys are in another journal, so a key that is not found here may still have been used. */
  lacksKeys?: boolean;
}

/** The mark of a SQLite journal: its id, how many writes it has had, and its file's inode and size. */
export interface FileMark {
  id: string;
  writes: number;
  inode: number;
  size: number;
}

/** The mark of a PostgreSQL journal: one of its recent entries. */
export interface EntryMark {
  id: string;
  time: number;
}

/**
 * A mark is a record, kept outside the journal's entries, of something that the journal held. A journal that no longer
 * matches its mark has lost writes, and is refused.
 */
export interface JournalMark {
  file?: FileMark;
  entry?: EntryMark;
}

export interface ReleaseOptions {
  /** The id of the supervisor that should own the login next. */
  successor?: string;
  /** Until this aborts, `end` keeps trying to store the outcomes that could not be stored before. */
  signal?: AbortSignal;
}

/** The lock that makes one process the owner of a login. An instance is used once, from `claim` to `end`. */
export interface LoginLock {
  readonly journal: Journal;
  /** Aborts, with the cause, if this process loses the lock. */
  readonly lost: AbortSignal;
  /** Checked before each frame is sent. It exists only where the lock can be taken from a running process. */
  readonly permit?: SendPermit;
  /**
   * Tries to take the lock, and resolves with `undefined` once this process has it. Rejects if no process can take it,
   * in which case reads are still safe to serve.
   */
  claim(): Promise<ClaimFailure | undefined>;
  /** The journal's current mark, to pass on to the next worker. */
  mark?(): JournalMark;
  /** The owner calls this about once a second. Rejects with the reason if a write could not be recorded now. */
  check?(): Promise<void>;
  /** Releases the lock. Call it once the sessions are closed. */
  end(options?: ReleaseOptions): Promise<void>;
}
