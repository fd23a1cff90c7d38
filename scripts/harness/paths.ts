import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

/** This file runs from scripts/harness under jest, and from dist/scripts/harness otherwise. */
export const projectRoot = resolve(__dirname, existsSync(join(__dirname, '../run.mjs')) ? '../..' : '../../..');

export function pathFolders(): string[] {
  return (process.env.PATH ?? '').split(delimiter).filter(Boolean);
}

/** A package's own folders rank with the system's, so that another version can be put in front of them on the PATH. */
export function pathFoldersWith(packaged: string[]): string[] {
  const isSystems = (folder: string) => /^(\/usr)?\/s?bin\/?$/.test(folder);
  const folders = pathFolders();
  return [...folders.filter((folder) => !isSystems(folder)), ...packaged, ...folders.filter(isSystems)];
}

export function findExecutable(name: string, folders = pathFolders()): string | undefined {
  return folders.map((folder) => resolve(folder, name)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
