import { chmodSync, closeSync, existsSync, fsyncSync, mkdirSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'libsql';
import { isRecord } from '../util/values';
import { lockFile } from './paths';

/** Opens a database that only this user can read. SQLite gives its `-wal` and `-shm` files the same mode. */
export function openPrivately(file: string): Database.Database {
  // Only a new file is opened here: closing any descriptor of a file drops all of the process's locks on it.
  if (!existsSync(file)) {
    makeDirectory(dirname(file));
    closeSync(openSync(file, 'a', 0o600));
    syncDirectory(dirname(file));
  }
  chmodSync(file, 0o600);
  return new Database(file);
}

export function makeDirectory(directory: string): void {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
}

export function syncDirectory(directory: string): void {
  const descriptor = openSync(directory, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function inodeOf(file: string): number | undefined {
  return statSync(file, { throwIfNoEntry: false })?.ino;
}

/**
 * Takes a login's lock and returns the function that releases it, or `undefined` if another process holds it. It is a
 * file lock, taken through SQLite, so the kernel releases it however its holder ends.
 */
export function lockLogin(directory: string, login: string): (() => void) | undefined {
  const db = openPrivately(lockFile(directory, login));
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
