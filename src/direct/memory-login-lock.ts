import Database from 'libsql';
import { migrate } from '../journal/sqlite/format';
import type { Journal } from '../journal/journal';
import { Tables } from '../journal/sqlite/tables';
import type { LoginLock } from '../journal/login-lock';

/** The journal's own tables, for as long as the session lasts. */
export function memoryLoginLock(): LoginLock {
  const db = new Database(':memory:');
  db.exec('PRAGMA foreign_keys = ON');
  migrate(db);
  const tables = new Tables(db);
  const soon = <T>(work: () => T) => Promise.resolve().then(work);
  const journal: Journal = {
    add: (entry) => soon(() => tables.add(entry)),
    change: (id, change) => soon(() => tables.change(id, change)),
    markAnnounced: (id) => soon(() => tables.markAnnounced(id)),
    find: (query) => soon(() => tables.find(query)),
    prune: (before) => soon(() => tables.prune(before)),
    readNote: (name) => soon(() => tables.readNote(name)),
    writeNote: (name, value) => soon(() => tables.writeNote(name, value)),
    close: () => soon(() => void db.close()),
  };
  return {
    journal,
    lost: new AbortController().signal,
    claim: () => soon(() => undefined),
    end: () => journal.close(),
  };
}
