import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { countUnsettled, type Journal, JournalLoss, NewerFormat } from '../../journal/journal';
import { journalFile, movedFile } from '../../journal/paths';
import { SqliteJournal } from '../../journal/sqlite/journal';
import type { Notes } from '../../util/notes';
import { causedBy, type CauseRule, failed, failedWith, type Finding, ok, warning } from './finding';

const LOW_DISK_MB = 100;
const WRONG_DIRECTORY = 'correct journal.directory';

const CAUSES: CauseRule[] = [
  [/EACCES|EPERM|EROFS|readonly/, "run this as the service's user; if that is who you are, it cannot write there"],
  [/ENOTDIR/, WRONG_DIRECTORY],
  [causedBy(NewerFormat), 'a newer eppq has used the journal'],
  [causedBy(JournalLoss), 'the journal is lost or damaged, and no write is sent until it is restored or given up'],
  [/locked|busy/i, 'another program holds the journal open for writing'],
];

export interface Inspection {
  finding: Finding;
  /**
   * The login's notes. A failed read throws, so that an unreadable wait after a refused password is not taken for none.
   */
  notes: Notes;
  close(): Promise<void>;
}

export async function inspectSqlite(directory: string, login: string): Promise<Inspection> {
  const journal = new SqliteJournal(directory, login, 'non-owner');
  const finding = await checkJournal(journal, directory, login);
  return { finding, notes: notesOf(journal, directory, login), close: () => journal.close() };
}

/** Returns `ok`, or a warning if the journal holds writes with an unknown outcome. */
export function workingJournalFinding(detail: string, unknown = 0): Finding {
  if (unknown === 0) return ok(detail);
  return warning(`${detail}; ${unknown} write(s) with no known outcome`, 'see eppq journal --outcome unknown');
}

/** Checks the journal without creating any file, because the service could not open a file that root had created. */
async function checkJournal(journal: SqliteJournal, directory: string, login: string): Promise<Finding> {
  const file = journalFile(directory, login);
  if (existsSync(movedFile(directory, login))) return failed(`${file} has moved to PostgreSQL`, 'set journal.url');
  try {
    const folder = nearestExisting(directory);
    if (!statSync(folder).isDirectory()) return failed(`${folder} is no directory`, WRONG_DIRECTORY);
    accessSync(folder, constants.R_OK | constants.W_OK | constants.X_OK);
    const unsettled = (await journal.exists()) ? await checkFile(journal) : undefined;
    const { bavail, bsize } = statfsSync(folder);
    const freeMb = Math.floor((bavail * bsize) / 2 ** 20);
    const detail = `${file}${unsettled ? '' : ' does not exist yet'}; ${freeMb} MB free`;
    if (freeMb < LOW_DISK_MB) return warning(detail, 'on a full disk no write is sent');
    return workingJournalFinding(detail, unsettled?.unknown);
  } catch (error) {
    return failedWith(error, CAUSES, 'the file is damaged, or the disk is at fault');
  }
}

async function checkFile(journal: SqliteJournal): ReturnType<typeof countUnsettled> {
  await journal.checkIntegrity();
  await journal.checkWritable();
  return countUnsettled(journal);
}

function notesOf(journal: Journal, directory: string, login: string): Notes {
  const exists = () => existsSync(journalFile(directory, login));
  const ownsDirectory = () => statSync(nearestExisting(directory)).uid === (process.getuid?.() ?? 0);
  return {
    read: async (name) => (exists() ? journal.readNote(name) : undefined),
    async write(name, value) {
      if (exists() || ownsDirectory()) await journal.writeNote(name, value).catch(() => undefined);
    },
  };
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}
