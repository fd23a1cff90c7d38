import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isRecord } from '../../util/values';
import {
  type MembershipStore,
  type SupervisorStatus,
  FORGOTTEN_AFTER_MS,
  THIS_HOST,
  SILENT_AFTER_MS,
} from './membership';

/** One file for each supervisor, in a folder of `journal.directory`. */
export function folderStore(directory: string): MembershipStore {
  const folder = join(directory, 'supervisors');
  const ownFile = join(folder, `${encodeURIComponent(THIS_HOST.host)}-${process.pid}.json`);
  return {
    async post(bulletin) {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await writeFile(`${ownFile}.new`, JSON.stringify(bulletin), { mode: 0o600 });
      await rename(`${ownFile}.new`, ownFile);
    },
    withdraw: () => rm(ownFile, { force: true }),
    async sweep() {
      for (const [file, bulletin] of await bulletinsIn(folder)) if (isGone(bulletin)) await rm(file, { force: true });
    },
    async read() {
      return [...(await bulletinsIn(folder)).values()]
        .filter((bulletin) => !isGone(bulletin))
        .map((bulletin) => ({ ...bulletin, ageMs: ageOf(bulletin), isSilent: ageOf(bulletin) > SILENT_AFTER_MS }))
        .sort((one, other) => one.ageMs - other.ageMs);
    },
    close: () => Promise.resolve(),
  };
}

async function bulletinsIn(folder: string): Promise<Map<string, SupervisorStatus>> {
  const names = (await readdir(folder).catch(unlessMissing)) ?? [];
  const found = new Map<string, SupervisorStatus>();
  for (const file of names.filter((name) => name.endsWith('.json')).map((name) => join(folder, name))) {
    const bulletin = parse((await readFile(file, 'utf8').catch(unlessMissing)) ?? '');
    if (bulletin) found.set(file, bulletin);
  }
  return found;
}

function parse(text: string): SupervisorStatus | undefined {
  try {
    const value = JSON.parse(text) as SupervisorStatus;
    return Array.isArray(value.logins) ? value : undefined;
  } catch {
    // A power cut can leave the file empty.
    return undefined;
  }
}

function isGone(bulletin: SupervisorStatus): boolean {
  const isNeighbour = bulletin.host === THIS_HOST.host && bulletin.pidNamespace === THIS_HOST.pidNamespace;
  return ageOf(bulletin) > FORGOTTEN_AFTER_MS || (isNeighbour && !isRunning(bulletin.pid));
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

function unlessMissing(error: unknown): undefined {
  if (!isRecord(error) || error.code !== 'ENOENT') throw error;
  return undefined;
}
