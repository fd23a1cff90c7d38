import { Database, type SharedSettings } from '../../journal/postgres/database';
import { SELF } from '../ipc/protocol';
import {
  type MembershipStore,
  type SupervisorStatus,
  FORGOTTEN_AFTER_MS,
  THIS_HOST,
  SILENT_AFTER_MS,
} from './membership';

// By the server's clock, so that hosts need not agree on the time.
const AGE_MS = 'extract(epoch FROM now() - posted_at)::float8 * 1000';
const HAS_HUNG_UP = 'backend NOT IN (SELECT pid FROM pg_stat_activity)';

/** One row for each supervisor. */
export function postgresStore(settings: SharedSettings): MembershipStore {
  const database = new Database(settings, 'supervisor');
  const query: Database['query'] = (sql, values) =>
    database.query<never>(sql, values).catch((error: unknown) => Promise.reject(database.fault(error)));
  return {
    async post(bulletin) {
      await query(
        `INSERT INTO eppq_supervisors VALUES ($1, $2, pg_backend_pid(), now(), $3)
         ON CONFLICT (id) DO UPDATE SET backend = excluded.backend, posted_at = now(), bulletin = $3`,
        [bulletin.id, bulletin.host, JSON.stringify(bulletin)],
      );
    },
    async withdraw() {
      await query('DELETE FROM eppq_supervisors WHERE id = $1', [SELF.id]);
    },
    async sweep() {
      const sql = `DELETE FROM eppq_supervisors WHERE ${AGE_MS} > $1 OR (host = $2 AND ${HAS_HUNG_UP})`;
      await query(sql, [FORGOTTEN_AFTER_MS, THIS_HOST.host]);
    },
    async read() {
      const rows = await query<{ bulletin: string; ageMs: number; hasHungUp: boolean }>(
        `SELECT bulletin, ${AGE_MS} AS "ageMs", ${HAS_HUNG_UP} AS "hasHungUp"
           FROM eppq_supervisors WHERE ${AGE_MS} <= $1 ORDER BY posted_at DESC`,
        [FORGOTTEN_AFTER_MS],
      );
      return rows.map(({ bulletin, ageMs, hasHungUp }) => ({
        ...(JSON.parse(bulletin) as SupervisorStatus),
        ...{ ageMs, isSilent: hasHungUp || ageMs > SILENT_AFTER_MS },
      }));
    },
    close: () => database.close(),
  };
}
