import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { findPostgres } from '../harness/private-postgres';
import type { Service } from '../harness/service';
import { until } from '../harness/until';
import { type Bench, POOL } from './bench';
import { type Figure, rate, shareOf } from './figure';
import { cpuSecondsOf, measure, memoryOf } from './load';

const ROUND_TRIP_MS = 50;
const FULL_JOURNAL_ENTRIES = 1_000_000;
const IDLE_LOGINS = 50;
const IDLE_SECONDS = 30;

/** Fills the journal with copies of a real entry, each with its own id, key and domain. */
const FILL_JOURNAL_SQL = `
  INSERT INTO eppq_writes (login, id, version, time, key, subjects, standing, settled_at, unannounced, entry)
  SELECT login, left(md5(n::text), 16), version, time, md5('key' || n), ARRAY['domain:' || left(md5('name' || n), 12) || '.test'],
         standing, settled_at, unannounced, entry
    FROM (SELECT * FROM eppq_writes ORDER BY seq DESC LIMIT 1) AS model,
         generate_series((SELECT count(*) FROM eppq_writes) + 1, ${FULL_JOURNAL_ENTRIES}) AS n`;

/** Measures the cost of a PostgreSQL journal and a second supervisor, for sizing an installation. */
export async function hosts(bench: Bench): Promise<Figure[]> {
  if (!findPostgres()) return [{ work: 'Several hosts', measured: 'not measured: install postgresql' }];
  return bench.withPostgres(async (url) => {
    const db = new Client(url);
    await db.connect();
    // This scenario uses its own directory, because the other scenarios' SQLite journals would have to be migrated
    // first.
    const config = { journal: { url, directory: 'shared' } };
    return [
      ...(await measureWrites(bench, db, config)),
      ...(await measureIdleLogins(bench, db, config).finally(() => db.end())),
    ];
  });
}

function measureWrites(bench: Bench, db: Client, config: object): Promise<Figure[]> {
  const inFlight = POOL.sessions * POOL.pipeline;
  const create = () => bench.call('createDomain', bench.newName());
  const numberFrom = async (sql: string) => Number((await db.query<{ n: string }>(`SELECT ${sql} AS n`)).rows[0]?.n);
  const bytesEach = async () =>
    (await numberFrom(`pg_total_relation_size('eppq_writes') / (SELECT count(*) FROM eppq_writes)`)).toFixed(0);

  async function work(): Promise<Figure[]> {
    const withLatency = await bench.measureAt(ROUND_TRIP_MS, 4 * inFlight, create);
    const withoutLatency = await bench.measureAt(0, 64, create);
    const size = await bytesEach();
    await db.query(`${FILL_JOURNAL_SQL}; ANALYZE eppq_writes`);
    await db.query('CHECKPOINT');
    const full = await measure(64, bench.seconds, create);
    const limit = (inFlight * 1000) / ROUND_TRIP_MS;
    return [
      shareOf(`PostgreSQL, ${ROUND_TRIP_MS} ms, 4 × 8, createDomain`, withLatency.perSecond, limit, 0.85),
      {
        work: 'The same at 0 ms; then with a million entries',
        measured: `${rate(withoutLatency.perSecond)}; ${rate(full.perSecond)}`,
      },
      { work: 'An entry with its indexes, before any vacuum', measured: `${size} bytes` },
    ];
  }
  return bench.withService(ROUND_TRIP_MS, POOL, work, { config });
}

function measureIdleLogins(bench: Bench, db: Client, config: object): Promise<Figure[]> {
  const logins = Array.from({ length: IDLE_LOGINS }, (_, n) => `idle-${n}`);
  const workerPidsOf = (service: Service, wanted: string[]) => wanted.flatMap((login) => service.childPid(login) ?? []);

  const measureBothHosts = (first: Service) =>
    bench.withSupervisor(async (second) => {
      const owned = (service: Service) => logins.filter((login) => service.isServing(login));
      await until(() => [first, second].every((service) => owned(service).length === IDLE_LOGINS / 2), 300_000);
      // The worker that handed over the last login is being replaced, which takes a while.
      await sleep(10_000);
      const { rows } = await db.query<{ pid: number }>(
        `SELECT pid FROM pg_stat_activity WHERE application_name LIKE 'eppq %'`,
      );
      return Promise.all([
        measureProcesses('owners', [...workerPidsOf(first, owned(first)), ...workerPidsOf(second, owned(second))]),
        measureProcesses('standbys', [...workerPidsOf(first, owned(second)), ...workerPidsOf(second, owned(first))]),
        measureProcesses('supervisors', [first.pid, second.pid]),
        measureProcesses(
          'PostgreSQL connections',
          rows.map(({ pid }) => pid),
        ),
      ]);
    });
  return bench.withService(0, {}, measureBothHosts, { logins, config });
}

async function measureProcesses(kind: string, pids: (number | undefined)[]): Promise<Figure> {
  const mean = (valueOf: (pid: number | undefined) => number) =>
    pids.reduce<number>((sum, pid) => sum + valueOf(pid), 0) / pids.length;
  const before = mean(cpuSecondsOf);
  await sleep(IDLE_SECONDS * 1000);
  const load = (mean(cpuSecondsOf) - before) / IDLE_SECONDS;
  const memory = (field: 'VmRSS' | 'Pss') => mean((pid) => memoryOf(pid, field)).toFixed(0);
  return {
    work: `${IDLE_LOGINS} idle logins on two supervisors: ${pids.length} ${kind}`,
    measured: `each ${memory('VmRSS')} MB resident, ${memory('Pss')} MB proportional, ${(load * 100).toFixed(2)}% of a core`,
  };
}
