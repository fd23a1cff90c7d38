// A login's owner is the session that holds its advisory lock. The row in `eppq_logins` only says who that is, and
// how the one before left.
import type { Queryable } from './connection';

/** How long others hold back for the supervisor that a login was handed to. */
const HEIR_FIRST_MS = 3000;

/** With the table's own id as the first key, installations in separate schemas have separate locks. */
const KEYS = 'tableoid::int, id';

export interface Holder {
  id: string;
  /** For people. */
  name: string;
}

export type Try =
  | { isTaken: false; owner: string | null }
  /** `wasLeftInOrder`: the last owner said that it had logged out. */
  | { isTaken: true; term: number; wasLeftInOrder: boolean };

/** If this fails, the session may hold the lock all the same, and must be ended. */
export async function tryLock(db: Queryable, login: string, holder: Holder): Promise<Try> {
  const [row] = await db.query<{ isTaken: boolean; owner: string | null }>(
    `SELECT owner, CASE WHEN heir <> $2 AND changed_at > now() - interval '${HEIR_FIRST_MS} ms' THEN false
                        ELSE pg_try_advisory_lock(${KEYS}) END AS "isTaken"
       FROM eppq_logins WHERE login = $1`,
    [login, holder.id],
  );
  if (!row) {
    await db.query('INSERT INTO eppq_logins (login) VALUES ($1) ON CONFLICT DO NOTHING', [login]);
    return tryLock(db, login, holder);
  }
  if (!row.isTaken) return { isTaken: false, owner: row.owner };

  // The owner is read anew: the statement above may have seen the row before the last holder wrote to it.
  const [taken] = await db.query<{ term: number; wasLeftInOrder: boolean }>(
    `UPDATE eppq_logins next SET term = next.term + 1, owner = $2, heir = NULL, changed_at = now()
       FROM eppq_logins last WHERE next.login = $1 AND last.login = $1
       RETURNING next.term, last.owner IS NULL AS "wasLeftInOrder"`,
    [login, holder.name],
  );
  if (!taken) throw new Error(`${login} has gone from eppq_logins`);
  return { isTaken: true, ...taken };
}

/** The lock should see to this. The term also does where a pooler has handed its session to someone else. */
export async function isStillTerm(db: Queryable, login: string, term: number): Promise<boolean> {
  return (await db.query('SELECT FROM eppq_logins WHERE login = $1 AND term = $2', [login, term])).length > 0;
}

/** Tells the next owner that it need not wait. The lock itself ends with the session. */
export async function signOff(db: Queryable, login: string, term: number, heir?: string): Promise<void> {
  const sql = 'UPDATE eppq_logins SET owner = NULL, heir = $3, changed_at = now() WHERE login = $1 AND term = $2';
  await db.query(sql, [login, term, heir ?? null]);
}

/** The server ends an idle session by itself, but not one whose client froze halfway through a statement or its answer. */
export async function evictIfStuck(db: Queryable, login: string, failoverMs: number): Promise<void> {
  await db.query(
    `SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
      WHERE locktype = 'advisory' AND granted AND objsubid = 2 AND datname = current_database()
        AND (classid::int, objid::int) = (SELECT ${KEYS} FROM eppq_logins WHERE login = $1)
        AND state_change < now() - $2 * interval '1 ms'`,
    [login, failoverMs],
  );
}
