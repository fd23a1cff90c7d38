import { randomBytes } from 'node:crypto';
import { Client } from 'pg';
import { until } from '../../scripts/harness/until';
import { loginLockOf } from '../../src/journal/open';
import { temporaryFolder } from './defer';

/** `npm test` starts a server where PostgreSQL is installed, and says so where it is not. */
const SERVER = process.env.TEST_POSTGRES_URL;

export const withPostgres = SERVER ? describe : describe.skip;

/** A schema of its own on the shared server, and a way to look into it. */
export async function emptyDatabase(defer) {
  const schema = `test_${randomBytes(4).toString('hex')}`;
  const url = `${SERVER}?options=-c%20search_path%3D${schema}`;
  const client = new Client(url).on('error', () => undefined);
  await client.connect();
  defer(() => client.end());
  await client.query(`CREATE SCHEMA ${schema}`);
  const sql = async (text, values = undefined) => (await client.query(text, values)).rows;
  return { url, failoverMs: 15_000, sql };
}

/** Resolves once this process owns the login `ote-a` there. */
export async function own(defer, database) {
  const loginLock = await loginLockOf({ directory: temporaryFolder(defer), ...database }, 'ote-a');
  defer(() => loginLock.end());
  await until(async () => !(await loginLock.claim()));
  return loginLock;
}
