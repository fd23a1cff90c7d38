import Database from 'libsql';
import type { Journal } from '../journal/journal';
import type { LoginLock } from '../journal/login-lock';
import { migrate } from '../journal/sqlite/format';
import { Tables } from '../journal/sqlite/tables';

/** A login lock that is always granted, with an in-memory SQLite journal that lasts as long as the session. */
export function memoryLoginLock(): LoginLock {
  const db = new Database(':memory:');
  db.exec('PRAGMA foreign_keys = ON');
  migrate(db);
  const tables = new Tables(db);
  const asPromise = <T>(work: () => T) => Promise.resolve().then(work);
  const journal: Journal = {
    add: (entry) => asPromise(() => tables.add(entry)),
    change: (id, change) => asPromise(() => tables.change(id, change)),
    markAnnounced: (id) => asPromise(() => tables.markAnnounced(id)),
    find: (query) => asPromise(() => tables.find(query)),
    prune: (before) => asPromise(() => tables.prune(before)),
    readNote: (name) => asPromise(() => tables.readNote(name)),
    writeNote: (name, value) => asPromise(() => tables.writeNote(name, value)),
    close: () => asPromise(() => void db.close()),
  };
  return {
    journal,
    lost: new AbortController().signal,
    claim: () => asPromise(() => undefined),
    end: () => journal.close(),
  };
}
