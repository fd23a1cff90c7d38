import { rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { JournalError } from './journal';
import { hasUnmovedJournal, journalFile, markFile, movedFile } from './paths';
import { recordRelease, tryLock } from './postgres/advisory-lock';
import type { Connection } from './postgres/connection';
import { Database, type SharedSettings } from './postgres/database';
import { checkReceipt, storeReceipt } from './postgres/receipt';
import { findClashes, loadRows, storeRows } from './postgres/rows';
import { SqliteJournal } from './sqlite/journal';

const COPY_BATCH_SIZE = 500;
const TIMEOUT_MS = 60_000;
const KEY_CLASH_DOUBT = { reason: 'its key was used for another write before it was moved', final: true };

export interface Moved {
  entries: number;
  /** How many entries were not copied, because PostgreSQL had their outcome or a later attempt already. */
  skipped: number;
  /** The keys under which each journal had a different write. Those may have been carried out twice. */
  clashes: string[];
}

/**
 * Copies one login's entries and notes from SQLite to PostgreSQL in one transaction, while no process can serve the
 * login from either. The file stays, with a `.moved` file beside it so that it is not used again. Resolves with
 * `undefined` if the journal was moved before.
 */
export async function moveJournal(
  settings: SharedSettings & { directory: string },
  login: string,
): Promise<Moved | undefined> {
  const file = new SqliteJournal(settings.directory, login, 'non-owner');
  const database = new Database(settings, `${login} move`, TIMEOUT_MS);
  try {
    const wrongDatabase = await checkReceipt(database, settings.directory, login);
    if (wrongDatabase) throw new JournalError(wrongDatabase);
    if (!hasUnmovedJournal(settings.directory, login)) return undefined;
    if (!file.claim()) throw new JournalError(`it is being served from its file: stop eppq serve first`);
    await file.checkIntegrity();
    const db = await database.connect();
    // A direct session that only reads leaves a file with no entries. Moving that need not stop the login's owner.
    const lock = (await file.page(0, 1)).length > 0 ? await takeLock(db, login) : undefined;

    await db.query('BEGIN');
    const moved = await copyEntries(file, db, login);
    for (const [name, value] of await file.notes())
      await db.query('INSERT INTO eppq_notes VALUES ($1, $2, $3) ON CONFLICT DO NOTHING', [login, name, value]);
    if (lock?.wasReleasedCleanly) await recordRelease(db, login, lock.term);
    const receipt = `Moved to ${database.address} at ${new Date().toISOString()}`;
    await storeReceipt(db, login, receipt);
    await db.query('COMMIT');
    writeFileSync(movedFile(settings.directory, login), `${receipt}\n`, { flush: true });
    // The file may be deleted from now on.
    await file.close();
    rmSync(markFile(journalFile(settings.directory, login)), { force: true });
    return moved;
  } catch (error) {
    throw error instanceof JournalError ? error : database.toJournalError(error);
  } finally {
    await Promise.all([file.close(), database.close()]);
  }
}

async function takeLock(db: Connection, login: string) {
  const lock = await tryLock(db, login, { id: 'move', name: `eppq journal move on ${hostname()}` });
  if (lock.isTaken) return lock;
  const served = `it is being served from PostgreSQL by ${lock.owner ?? 'a host'}, without this file's keys`;
  throw new JournalError(`${served}: stop eppq serve on every host first`);
}

async function copyEntries(file: SqliteJournal, db: Connection, login: string): Promise<Moved> {
  const moved: Moved = { entries: 0, skipped: 0, clashes: [] };
  for (let after = 0; ;) {
    const page = await file.page(after, COPY_BATCH_SIZE);
    if (page.length === 0) return moved;
    const entries = page.map(({ entry }) => entry);
    const ids = entries.map(({ id }) => id);
    const [known, clashes] = await Promise.all([loadRows(db, login, ids), findClashes(db, login, entries)]);
    const rows = page.flatMap(({ entry, unannounced }) => {
      const { entry: stored, version = 0 } = known.get(entry.id) ?? {};
      // If both journals have the entry, the copy that has got further is kept.
      const isBehind = stored && (stored.result ?? (!entry.result && stored.attempts.length > entry.attempts.length));
      // An unsettled write whose key clashes is made finally `unknown`. Settling might otherwise send it again,
      // although the other write has already done what the key stood for.
      const copy = !entry.result && clashes.includes(entry) ? { ...entry, doubt: KEY_CLASH_DOUBT } : entry;
      return isBehind ? [] : { entry: copy, unannounced, version: version + 1 };
    });
    moved.entries += (await storeRows(db, login, rows)).size;
    moved.skipped += page.length - rows.length;
    moved.clashes.push(...clashes.flatMap(({ key }) => key ?? []));
    after = page.at(-1)?.seq ?? Infinity;
  }
}
