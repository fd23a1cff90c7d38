import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const EXTENSION = '.sqlite';

export function journalFile(directory: string, login: string): string {
  return join(directory, login + EXTENSION);
}

/** It lies beside a journal whose entries have gone to PostgreSQL. */
export function movedMark(directory: string, login: string): string {
  return join(directory, `${login}.moved`);
}

/** The logins that have a journal there, configured or not. */
export function journalledLogins(directory: string): string[] {
  const files = existsSync(directory) ? readdirSync(directory) : [];
  return files.filter((file) => file.endsWith(EXTENSION)).map((file) => file.slice(0, -EXTENSION.length));
}

/** Whether serving the login from PostgreSQL would forget what a file here remembers. */
export function isLeftBehind(directory: string, login: string): boolean {
  return existsSync(journalFile(directory, login)) && !existsSync(movedMark(directory, login));
}
