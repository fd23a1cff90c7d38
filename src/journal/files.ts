import { chmodSync, closeSync, existsSync, fsyncSync, mkdirSync, openSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'libsql';
import { isRecord } from '../util/values';

/** Opens a database that only its owner can read. SQLite gives its side files the same mode. */
export function openPrivately(file: string): Database.Database {
  // Only a new file is opened here: closing any descriptor of a file drops all of the process's locks on it.
  if (!existsSync(file)) {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    closeSync(openSync(file, 'a', 0o600));
    const directory = openSync(dirname(file), 'r');
    fsyncSync(directory);
    closeSync(directory);
  }
  chmodSync(file, 0o600);
  return new Database(file);
}

/**
 * Takes the right to serve a login, and returns what gives it up; nothing if another process has it. It is a file
 * lock, by way of SQLite, so the kernel releases it however its holder ends.
 */
export function lockLogin(directory: string, login: string): (() => void) | undefined {
  const db = openPrivately(join(directory, `${login}.lock`));
  try {
    db.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return () => {
      db.exec('ROLLBACK');
      db.close();
    };
  } catch (error) {
    db.close();
    if (isBusy(error)) return undefined;
    throw error;
  }
}

export function isBusy(error: unknown): boolean {
  return isRecord(error) && String(error.code).startsWith('SQLITE_BUSY');
}
