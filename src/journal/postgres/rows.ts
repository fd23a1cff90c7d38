import { type Entry, HOLDING_A_KEY, type Query, statusOf, UNSETTLED } from '../journal';
import type { Queryable } from './connection';

/** An entry as it is stored. Each change raises `version`, so that none is made on top of one that it has not seen. */
export interface Row {
  entry: Entry;
  version: number;
  unannounced: boolean;
}

/** PostgreSQL's text holds neither NUL nor half a surrogate pair. Escaped as in JSON, all text stays distinct. */
const storable = (text: string) => JSON.stringify(text).slice(1, -1);
/** Longer than any real name, and within the 2,712 bytes that an index takes. */
const indexable = (subject: string) => storable(subject.slice(0, 400));

/** Stores the rows in one statement, and so one commit. Returns the ids of those that followed on their stored version. */
export async function storeRows(db: Queryable, login: string, rows: Row[]): Promise<Set<string>> {
  const records = rows.map(({ entry, version, unannounced }, place) => ({
    ...{ place, id: entry.id, version, time: entry.time, fingerprint: entry.fingerprint, unannounced },
    key: entry.key === undefined ? undefined : storable(entry.key),
    subjects: entry.subjects.map(indexable),
    standing: statusOf(entry),
    settled_at: entry.settledAt,
    entry: JSON.stringify(entry),
  }));
  const stored = await db.query<{ id: string }>(
    `INSERT INTO eppq_writes AS old
       (login, id, version, time, key, fingerprint, subjects, standing, settled_at, unannounced, entry)
     SELECT $1, id, version, time, key, fingerprint, subjects, standing, settled_at, unannounced, entry
       FROM json_to_recordset($2) AS given (place int, id text, version int, time bigint, key text, fingerprint text,
         subjects text[], standing text, settled_at bigint, unannounced boolean, entry text)
       ORDER BY place
     ON CONFLICT (id, login) DO UPDATE
       SET (version, subjects, standing, settled_at, unannounced, entry) =
         (excluded.version, excluded.subjects, excluded.standing, excluded.settled_at, excluded.unannounced, excluded.entry)
       WHERE old.version = excluded.version - 1
     RETURNING id`,
    [login, JSON.stringify(records)],
  );
  return new Set(stored.map(({ id }) => id));
}

export async function loadRows(db: Queryable, login: string, ids: string[]): Promise<Map<string, Row>> {
  const rows = await db.query<Omit<Row, 'entry'> & { id: string; entry: string }>(
    'SELECT id, version, unannounced, entry FROM eppq_writes WHERE login = $1 AND id = ANY($2)',
    [login, ids],
  );
  return new Map(rows.map(({ id, entry, ...rest }) => [id, { ...rest, entry: JSON.parse(entry) as Entry }]));
}

/** Those of the entries that hold a key which another, stored entry holds too. */
export async function findClashes(db: Queryable, login: string, entries: Entry[]): Promise<Entry[]> {
  const holders = entries.filter((entry) => entry.key !== undefined && HOLDING_A_KEY.includes(statusOf(entry)));
  const keyOf = ({ key = '' }: Entry) => storable(key);
  const rivals = await db.query<{ key: string }>(
    'SELECT key FROM eppq_writes WHERE login = $1 AND key = ANY($2) AND id <> ALL($3) AND standing = ANY($4)',
    [login, holders.map(keyOf), entries.map(({ id }) => id), HOLDING_A_KEY],
  );
  const held = new Set(rivals.map(({ key }) => key));
  return holders.filter((entry) => held.has(keyOf(entry)));
}

export async function findEntries(db: Queryable, login: string, query: Query): Promise<Entry[]> {
  const { id, key, fingerprint, subjects, standings, transactionId, unannounced, since, until, limit } = query;
  const values: unknown[] = [];
  const bind = (value: unknown) => `$${values.push(value)}`;
  const holds = (field: string) => `strpos(entry, ${bind(`"${field}":${JSON.stringify(transactionId)}`)}) > 0`;
  const isNarrow = Boolean(id ?? key ?? fingerprint ?? subjects ?? unannounced);
  const isUnsettled = standings?.every((standing) => UNSETTLED.includes(standing));
  const conditions = [
    `login = ${bind(login)}`,
    id !== undefined && `id = ${bind(storable(id))}`,
    key !== undefined && `key = ${bind(storable(key))}`,
    fingerprint !== undefined && `fingerprint = ${bind(fingerprint)}`,
    subjects && `subjects && ${bind(subjects.map(indexable))}`,
    standings && `standing = ANY(${bind(standings)})`,
    // These admit the wide, partial indexes. That of the unsettled still lists all that was settled since the last vacuum.
    !isNarrow && (isUnsettled ? 'settled_at IS NULL' : 'seq > 0'),
    transactionId !== undefined && `(${holds('transactionId')} OR ${holds('serverTransactionId')})`,
    unannounced && 'unannounced',
    query.unsettledAt !== undefined && `coalesce(settled_at >= ${bind(query.unsettledAt)}, true)`,
    since !== undefined && `time >= ${bind(since)}`,
    until !== undefined && `time <= ${bind(until)}`,
  ];
  const rows = await db.query<{ entry: string }>(
    `SELECT entry FROM eppq_writes WHERE ${conditions.filter(Boolean).join(' AND ')}
     ORDER BY seq DESC LIMIT ${bind(limit ?? null)}`,
    values,
  );
  return rows.map(({ entry }) => JSON.parse(entry) as Entry);
}
