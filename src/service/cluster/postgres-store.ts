import { Database, type SharedSettings } from '../../journal/postgres/database';
import { SELF } from '../ipc/protocol';
import {
  EXPIRE_AFTER_MS,
  type MembershipStore,
  SILENT_AFTER_MS,
  type SupervisorStatus,
  THIS_HOST,
} from './membership-store';

// Ages use the database server's clock, so that the hosts' clocks need not agree.
const AGE_MS = 'extract(epoch FROM now() - posted_at)::float8 * 1000';
const IS_DISCONNECTED = 'backend NOT IN (SELECT pid FROM pg_stat_activity)';

/** Stores each supervisor's status as one row of `eppq_supervisors`. The column `bulletin` holds the status as JSON. */
export function postgresStore(settings: SharedSettings): MembershipStore {
  const database = new Database(settings, 'supervisor');
  const query: Database['query'] = (sql, values) =>
    database.query<never>(sql, values).catch((error: unknown) => Promise.reject(database.toJournalError(error)));
  return {
    async publish(status) {
      await query(
        `INSERT INTO eppq_supervisors VALUES ($1, $2, pg_backend_pid(), now(), $3)
         ON CONFLICT (id) DO UPDATE SET backend = excluded.backend, posted_at = now(), bulletin = $3`,
        [status.id, status.host, JSON.stringify(status)],
      );
    },
    async removeOwn() {
      await query('DELETE FROM eppq_supervisors WHERE id = $1', [SELF.id]);
    },
    async removeStale() {
      const sql = `DELETE FROM eppq_supervisors WHERE ${AGE_MS} > $1 OR (host = $2 AND ${IS_DISCONNECTED})`;
      await query(sql, [EXPIRE_AFTER_MS, THIS_HOST.host]);
    },
    async read() {
      const rows = await query<{ json: string; ageMs: number; isDisconnected: boolean }>(
        `SELECT bulletin AS json, ${AGE_MS} AS "ageMs", ${IS_DISCONNECTED} AS "isDisconnected"
           FROM eppq_supervisors WHERE ${AGE_MS} <= $1 ORDER BY posted_at DESC`,
        [EXPIRE_AFTER_MS],
      );
      return rows.map(({ json, ageMs, isDisconnected }) => ({
        ...(JSON.parse(json) as SupervisorStatus),
        ...{ ageMs, isSilent: isDisconnected || ageMs > SILENT_AFTER_MS },
      }));
    },
    close: () => database.close(),
  };
}
