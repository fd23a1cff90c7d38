import type { JournalSettings } from '../../journal/open';
import type { Member, MembershipStore } from './membership-store';

export type { Member };

/** Opens the store that goes with the journal. The stores are loaded lazily, so that only the one in use is loaded. */
export async function openMembershipStore(journal: JournalSettings): Promise<MembershipStore> {
  return journal.url === undefined
    ? (await import('./folder-store')).folderStore(journal.directory)
    : (await import('./postgres-store')).postgresStore(journal);
}

/** Returns the supervisors that have stored a status next to this journal, most recently updated first. */
export async function findSupervisors(journal: JournalSettings): Promise<Member[]> {
  const store = await openMembershipStore(journal);
  return store.read().finally(() => store.close());
}
