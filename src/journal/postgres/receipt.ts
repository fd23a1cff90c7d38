// A move leaves the same line of text in two places: as a mark beside the file, and as a note in the database.
import { existsSync, readFileSync } from 'node:fs';
import { movedMark } from '../paths';
import type { Queryable } from './connection';

export async function storeReceipt(db: Queryable, login: string, receipt: string): Promise<void> {
  await db.query(`INSERT INTO eppq_notes VALUES ($1, $2, 'true')`, [login, receipt]);
}

/** What is wrong, if the login's file was moved to some other database than this. */
export async function checkReceipt(db: Queryable, directory: string, login: string): Promise<string | undefined> {
  const mark = movedMark(directory, login);
  if (!existsSync(mark)) return undefined;
  const receipt = readFileSync(mark, 'utf8').trim();
  const notes = await db.query('SELECT FROM eppq_notes WHERE login = $1 AND name = $2', [login, receipt]);
  if (notes.length > 0) return undefined;
  const remedy = 'correct journal.url, or delete that mark if the other database is lost';
  return `this database has no record of the move that ${mark} tells of ("${receipt}"): ${remedy}`;
}
