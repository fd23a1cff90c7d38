// The state file records what the batches of one folder have sent. Idempotency keys are derived from a run's id, so
// resuming is safe only while this file exists.
import { createHash, randomBytes, randomInt } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type Database from 'libsql';
import { lockLogin, openPrivately } from '../journal/files';
import { UsageError } from '../util/text';
import { messageOf } from '../util/values';
import type { PlannedRow } from './plan';

/**
 * The file's format, stored as `user_version`. Raise it after any change to the tables, `keyFor` or a row's `content`.
 */
const FORMAT = 1;

const TABLES = `
  CREATE TABLE IF NOT EXISTS state.runs (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL, file TEXT NOT NULL, began INTEGER NOT NULL,
    retentionDays INTEGER NOT NULL, destinations TEXT NOT NULL, isAgain INTEGER NOT NULL, isFinished INTEGER NOT NULL
  );
  CREATE TABLE IF NOT EXISTS state.files (name TEXT PRIMARY KEY, run INTEGER NOT NULL);
  CREATE TABLE IF NOT EXISTS state.writes (
    run INTEGER NOT NULL, content TEXT NOT NULL, line INTEGER NOT NULL, registry TEXT NOT NULL, command TEXT NOT NULL,
    objects TEXT NOT NULL, time INTEGER NOT NULL, outcome TEXT NOT NULL, reply TEXT, PRIMARY KEY (run, content)
  );
  PRAGMA state.user_version = ${FORMAT}`;

/** One execution of a batch file, with all its resumes. Within a run, each write is carried out at most once. */
export interface Run {
  number: number;
  id: string;
  /** The name of the file that the run began with. */
  file: string;
  began: number;
  retentionDays: number;
  /** The account or queue that each login led to. */
  destinations: Record<string, string>;
  /** Whether the run began with `--again`, and so may repeat the writes of other runs. */
  isAgain: boolean;
  /** Whether the run's latest pass over the file left no write unsent or unknown. */
  isFinished: boolean;
}

type StoredRun = Omit<Run, 'destinations' | 'isAgain' | 'isFinished'> & {
  destinations: string;
  isAgain: number;
  isFinished: number;
};

export function newRun(file: string, retentionDays: number, isAgain: boolean): Run {
  const identity = { number: randomInt(2 ** 47), id: randomBytes(16).toString('hex') };
  return { ...identity, file, began: Date.now(), retentionDays, destinations: {}, isAgain, isFinished: false };
}

function stateFile(directory: string): string {
  return join(directory, 'runs.sqlite');
}

export function hasState(directory: string): boolean {
  return existsSync(stateFile(directory));
}

/**
 * Throws if there are lock files but no state file, which is always created first. Without the saved runs, every row
 * would get a new key and be sent again.
 */
function requireNotLost(directory: string): void {
  const hasRun = existsSync(directory) && readdirSync(directory).some((name) => name.endsWith('.lock'));
  if (!hasRun || statSync(stateFile(directory), { throwIfNoEntry: false })?.size) return;
  throw new UsageError(
    `${stateFile(directory)} has been emptied or removed, so rows that were sent would be sent again. Nothing was sent. ` +
      'Put the file back, or see what was done with "eppq journal" and remove the whole folder to start anew.',
  );
}

/**
 * Returns a row's idempotency key. The run's id never leaves the state file, so a logged key does not help anyone to
 * guess the row's auth code.
 */
export function keyFor(run: Pick<Run, 'id'>, { content, request }: Pick<PlannedRow, 'content' | 'request'>): string {
  return (
    request.idempotencyKey ??
    `batch-${createHash('sha256')
      .update(`${run.id} ${content ?? ''}`)
      .digest('hex')
      .slice(0, 32)}`
  );
}

/** The state file, attached to the SQLite connection that holds the plan. */
export class BatchState {
  private readonly unlocks: (() => void)[] = [];

  constructor(
    readonly db: Database.Database,
    private readonly directory: string,
  ) {
    const file = stateFile(directory);
    try {
      requireNotLost(directory);
      openPrivately(file).close();
      db.exec('PRAGMA busy_timeout = 10000');
      db.prepare('ATTACH ? AS state').run([file]);
      const { user_version: format } = db.prepare('PRAGMA state.user_version').get() as { user_version: number };
      if (format > FORMAT) throw new UsageError(`${file} is in format ${format}, from a later eppq: use that one`);
      // Automatic checkpoints are off, because `WriteStore` makes its own.
      db.exec('PRAGMA state.journal_mode = WAL; PRAGMA wal_autocheckpoint = 0');
      db.exec('PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON');
      if (format < FORMAT) db.exec(TABLES);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      throw new UsageError(`The state of the run cannot be kept in ${file}: ${messageOf(error)}. See --state.`);
    }
  }

  /**
   * Locks these files' runs against other processes, under all their file names. The kernel frees the locks on exit.
   */
  lock(files: string[]): void {
    for (const file of new Set(files.flatMap((name) => [name, this.runOf(name)?.file ?? name]))) {
      const unlock = lockLogin(this.directory, file);
      if (!unlock) throw new UsageError(`Another eppq batch is running ${file}: wait for it to end. Nothing was sent.`);
      this.unlocks.push(unlock);
    }
  }

  runOf(file: string): Run | undefined {
    const query = 'SELECT runs.* FROM state.runs JOIN state.files ON run = number WHERE name = ?';
    const row = this.db.prepare(query).get([file]) as StoredRun | undefined;
    if (!row) return undefined;
    const { number, id, began, retentionDays, isAgain, isFinished } = row;
    const destinations = JSON.parse(row.destinations) as Run['destinations'];
    return {
      number,
      id,
      file: row.file,
      began,
      retentionDays,
      destinations,
      isAgain: !!isAgain,
      isFinished: !!isFinished,
    };
  }

  /**
   * Saves a run and syncs it to disk, which must happen before any of its keys is sent. Later records are not synced,
   * because the journal has them too.
   */
  save(run: Run, file: string): void {
    const { db } = this;
    db.exec('PRAGMA state.synchronous = FULL; BEGIN');
    db.prepare(
      'INSERT OR REPLACE INTO state.runs VALUES (:number, :id, :file, :began, :retentionDays, :destinations, :isAgain, :isFinished)',
    ).run({
      ...run,
      destinations: JSON.stringify(run.destinations),
      isAgain: Number(run.isAgain),
      isFinished: Number(run.isFinished),
    });
    db.prepare('INSERT OR REPLACE INTO state.files VALUES (?, ?)').run([file, run.number]);
    db.exec('COMMIT; PRAGMA state.synchronous = NORMAL');
  }

  close(): void {
    try {
      this.db.exec('DETACH state');
    } finally {
      for (const unlock of this.unlocks) unlock();
    }
  }
}
