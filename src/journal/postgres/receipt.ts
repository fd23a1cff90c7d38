// `eppq journal move` stores one line of text, the receipt, in two places: in the `.moved` file beside the SQLite
// journal, and as the name of a note in the database. Comparing them shows whether the journal went to this database.
import { existsSync, readFileSync } from 'node:fs';
import { movedFile } from '../paths';
import type { Queryable } from './connection';

export async function storeReceipt(db: Queryable, login: string, receipt: string): Promise<void> {
  await db.query(`INSERT INTO eppq_notes VALUES ($1, $2, 'true')`, [login, receipt]);
}

/** Returns an error message if the login's SQLite journal was moved to another database than this one. */
export async function checkReceipt(db: Queryable, directory: string, login: string): Promise<string | undefined> {
  const mark = movedFile(directory, login);
  if (!existsSync(mark)) return undefined;
  const receipt = readFileSync(mark, 'utf8').trim();
  const notes = await db.query('SELECT FROM eppq_notes WHERE login = $1 AND name = $2', [login, receipt]);
  if (notes.length > 0) return undefined;
  const remedy = 'correct journal.url, or delete that file if the other database is lost';
  return `this database has no record of the move that is noted in ${mark} ("${receipt}"): ${remedy}`;
}
