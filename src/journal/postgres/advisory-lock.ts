// A login's owner is the PostgreSQL session that holds its advisory lock. The row in `eppq_logins` only describes it:
// `owner` names the holder and is null after a clean release, `term` goes up with each new owner, and `heir` is the
// supervisor that should be the successor.
import type { Queryable } from './connection';

/** How long other hosts wait, so that the named successor can take the lock first. */
const SUCCESSOR_PRIORITY_MS = 3000;

/**
 * The advisory lock's two keys. The first is the table's id, so installations in separate schemas have separate locks.
 */
const LOCK_KEYS = 'tableoid::int, id';

export interface LockHolder {
  id: string;
  /** The name shown in messages and in `eppq status`. */
  name: string;
}

export type LockAttempt =
  | { isTaken: false; owner: string | null }
  /** `wasReleasedCleanly`: the last owner recorded that it had logged out of the registry. */
  | { isTaken: true; term: number; wasReleasedCleanly: boolean };

/** Tries to take a login's lock. If this rejects, the session may hold the lock all the same, and must be ended. */
export async function tryLock(db: Queryable, login: string, holder: LockHolder): Promise<LockAttempt> {
  const [row] = await db.query<{ isTaken: boolean; owner: string | null }>(
    `SELECT owner, CASE WHEN heir <> $2 AND changed_at > now() - interval '${SUCCESSOR_PRIORITY_MS} ms' THEN false
                        ELSE pg_try_advisory_lock(${LOCK_KEYS}) END AS "isTaken"
       FROM eppq_logins WHERE login = $1`,
    [login, holder.id],
  );
  if (!row) {
    await db.query('INSERT INTO eppq_logins (login) VALUES ($1) ON CONFLICT DO NOTHING', [login]);
    return tryLock(db, login, holder);
  }
  if (!row.isTaken) return { isTaken: false, owner: row.owner };

  // The owner is read again, because the statement above may have seen the row before the last holder wrote to it.
  const [taken] = await db.query<{ term: number; wasReleasedCleanly: boolean }>(
    `UPDATE eppq_logins next SET term = next.term + 1, owner = $2, heir = NULL, changed_at = now()
       FROM eppq_logins last WHERE next.login = $1 AND last.login = $1
       RETURNING next.term, last.owner IS NULL AS "wasReleasedCleanly"`,
    [login, holder.name],
  );
  if (!taken) throw new Error(`${login} has gone from eppq_logins`);
  return { isTaken: true, ...taken };
}

/**
 * Whether no other process has taken the login since. The lock should ensure that, but a connection pooler can hand the
 * lock's session to another client.
 */
export async function isCurrentTerm(db: Queryable, login: string, term: number): Promise<boolean> {
  return (await db.query('SELECT FROM eppq_logins WHERE login = $1 AND term = $2', [login, term])).length > 0;
}

/** Records a clean release, so that the next owner need not wait. The lock itself ends with the session. */
export async function recordRelease(db: Queryable, login: string, term: number, successor?: string): Promise<void> {
  const sql = 'UPDATE eppq_logins SET owner = NULL, heir = $3, changed_at = now() WHERE login = $1 AND term = $2';
  await db.query(sql, [login, term, successor ?? null]);
}

/**
 * Ends the lock holder's session if it has been stuck for `failoverMs`. The server ends an idle session by itself, but
 * not one whose client froze halfway through a statement or its answer.
 */
export async function evictIfStuck(db: Queryable, login: string, failoverMs: number): Promise<void> {
  await db.query(
    `SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
      WHERE locktype = 'advisory' AND granted AND objsubid = 2 AND datname = current_database()
        AND (classid::int, objid::int) = (SELECT ${LOCK_KEYS} FROM eppq_logins WHERE login = $1)
        AND state_change < now() - $2 * interval '1 ms'`,
    [login, failoverMs],
  );
}
