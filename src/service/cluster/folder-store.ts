import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isRecord } from '../../util/values';
import {
  EXPIRE_AFTER_MS,
  type MembershipStore,
  SILENT_AFTER_MS,
  type SupervisorStatus,
  THIS_HOST,
} from './membership-store';

/** Stores each supervisor's status as one JSON file, in the folder `supervisors` under `journal.directory`. */
export function folderStore(directory: string): MembershipStore {
  const folder = join(directory, 'supervisors');
  const ownFile = join(folder, `${encodeURIComponent(THIS_HOST.host)}-${process.pid}.json`);
  return {
    async publish(status) {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await writeFile(`${ownFile}.new`, JSON.stringify(status), { mode: 0o600 });
      await rename(`${ownFile}.new`, ownFile);
    },
    removeOwn: () => rm(ownFile, { force: true }),
    async removeStale() {
      for (const [file, status] of await readStatusFiles(folder)) if (isStale(status)) await rm(file, { force: true });
    },
    async read() {
      return [...(await readStatusFiles(folder)).values()]
        .filter((status) => !isStale(status))
        .map((status) => ({ ...status, ageMs: ageOf(status), isSilent: ageOf(status) > SILENT_AFTER_MS }))
        .sort((a, b) => a.ageMs - b.ageMs);
    },
    close: () => Promise.resolve(),
  };
}

async function readStatusFiles(folder: string): Promise<Map<string, SupervisorStatus>> {
  const names = (await readdir(folder).catch(ignoreMissingFile)) ?? [];
  const found = new Map<string, SupervisorStatus>();
  for (const file of names.filter((name) => name.endsWith('.json')).map((name) => join(folder, name))) {
    const status = parseStatus((await readFile(file, 'utf8').catch(ignoreMissingFile)) ?? '');
    if (status) found.set(file, status);
  }
  return found;
}

function parseStatus(text: string): SupervisorStatus | undefined {
  try {
    const value = JSON.parse(text) as SupervisorStatus;
    return Array.isArray(value.logins) ? value : undefined;
  } catch {
    // A power cut can leave the file empty.
    return undefined;
  }
}

function isStale(status: SupervisorStatus): boolean {
  const isOnThisHost = status.host === THIS_HOST.host && status.pidNamespace === THIS_HOST.pidNamespace;
  return ageOf(status) > EXPIRE_AFTER_MS || (isOnThisHost && !isRunning(status.pid));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return isRecord(error) && error.code === 'EPERM';
  }
}

function ageOf({ time }: SupervisorStatus): number {
  return Date.now() - Date.parse(time);
}

function ignoreMissingFile(error: unknown): undefined {
  if (!isRecord(error) || error.code !== 'ENOENT') throw error;
  return undefined;
}
