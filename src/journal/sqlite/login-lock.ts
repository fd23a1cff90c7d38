import { existsSync } from 'node:fs';
import type { ClaimFailure, JournalMark, LoginLock } from '../login-lock';
import { movedFile } from '../paths';
import { SqliteJournal } from './journal';

/** A login's lock as a file lock. It cannot be taken from a running process, so it needs no permit. */
export function sqliteLoginLock(
  directory: string,
  login: string,
  role: 'owner' | 'non-owner',
  knownMark?: JournalMark,
): LoginLock {
  const journal = new SqliteJournal(directory, login, role, knownMark?.file);
  const mark = movedFile(directory, login);

  function claim(): ClaimFailure | undefined {
    // A move writes its `.moved` file before it releases the lock, so the file is looked for after taking the lock too.
    const isOurs = !existsSync(mark) && journal.claim();
    const reason = `its journal has moved to PostgreSQL, as ${mark} says: set journal.url`;
    if (existsSync(mark)) return { state: 'no-journal', reason, lacksKeys: true };
    return isOurs ? undefined : { state: 'standby', reason: 'another process owns it' };
  }

  return {
    journal,
    lost: journal.lost,
    mark: () => ({ file: journal.mark }),
    check: () => journal.check(),
    claim: () => Promise.resolve().then(claim),
    end: () => journal.close(),
  };
}
