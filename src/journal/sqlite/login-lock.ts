import { existsSync } from 'node:fs';
import { movedMark } from '../paths';
import { SqliteJournal } from './journal';
import type { JournalMark, Obstacle, LoginLock } from '../login-lock';

/** A file lock cannot be taken from a living process, so this needs no permit. */
export function sqliteLoginLock(
  directory: string,
  login: string,
  role: 'owner' | 'visitor',
  known?: JournalMark,
): LoginLock {
  const journal = new SqliteJournal(directory, login, role, known?.file);
  const mark = movedMark(directory, login);

  function claim(): Obstacle | undefined {
    // A move leaves its mark before it gives up the lock, so the mark counts only if it is looked for afterwards too.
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
