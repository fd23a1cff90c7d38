import { depthOf, type QueueDepth } from '../amqp/inspect';
import { addressOf, type BrokerSettings, namesFor } from '../amqp/names';
import { withBrokerConnection } from '../amqp/short-connection';
import type { JournalReader } from '../journal/open';
import { isOwned, type LoginView } from '../service/ipc/login-health';
import { messageOf } from '../util/values';
import type { Member } from '../service/cluster/membership';
import { countUnsettled } from '../journal/journal';

/** `null` stands for what could not be found out. */
export interface LoginStatus extends Pick<Partial<LoginView>, 'since' | 'reason' | 'lastError' | 'certificateExpiry'> {
  registry: string;
  /** `unserved`: no supervisor has it. `unknown`: the one that has it has stopped reporting. */
  state: LoginView['state'] | 'unserved' | 'unknown';
  owner: Place | null;
  standbys: Place[];
  sessions: number | null;
  sessionsWanted: number | null;
  restarts: number | null;
  pollBacklog: number | null;
  unsettled: { open: number; unknown: number } | null;
  journalError?: string;
  queue: QueueDepth | null;
  bulkQueue: QueueDepth | null;
}

export interface Place {
  host: string;
  pid: number;
}

export interface BrokerStatus {
  address: string | null;
  error?: string;
  eventsQueue: QueueDepth | null;
  deadQueue: QueueDepth | null;
}

/** Asks the supervisors' bulletins, the journals and the broker. Each is of use without the others. */
export async function collectStatus(
  names: string[],
  supervisors: Member[],
  archive?: JournalReader,
  rabbitmq?: BrokerSettings,
) {
  const { depths, broker } = await askBroker(names, rabbitmq);
  const logins: LoginStatus[] = [];
  for (const registry of names) {
    const [queue = null, bulkQueue = null] = depths.get(registry) ?? [];
    const journal = await askJournal(archive, registry);
    logins.push({ registry, ...askSupervisors(registry, supervisors), ...journal, queue, bulkQueue });
  }
  return { broker, logins };
}

function askSupervisors(registry: string, supervisors: Member[]) {
  const claims = supervisors.flatMap(({ host, pid, isSilent, logins }) =>
    logins.filter((view) => view.registry === registry).map((view) => ({ place: { host, pid }, isSilent, view })),
  );
  const live = claims.filter(({ isSilent }) => !isSilent);
  const standbys = live.filter(({ view }) => view.state === 'standby');
  // A child that is frozen still looks like the owner for a while, so the latest to become one is believed.
  const owners = live.filter(({ view }) => isOwned(view) || view.sessions > 0);
  const owner = owners.sort((one, other) => other.view.since.localeCompare(one.view.since))[0];
  const { view } = owner ?? live.find((claim) => !standbys.includes(claim)) ?? standbys[0] ?? {};
  const {
    state = claims.length > 0 ? 'unknown' : 'unserved',
    since,
    reason,
    lastError,
    certificateExpiry,
  } = view ?? {};
  const { sessions = null, sessionsWanted = null, restarts = null, pollBacklog = null } = view ?? {};
  return {
    ...({ state, since, reason, lastError, owner: owner?.place ?? null } as const),
    standbys: standbys.map(({ place }) => place),
    ...{ sessions, sessionsWanted, restarts, pollBacklog, certificateExpiry },
  };
}

async function askJournal(
  archive: JournalReader | undefined,
  login: string,
): Promise<Pick<LoginStatus, 'unsettled' | 'journalError'>> {
  try {
    return { unsettled: (await archive?.visit(login, countUnsettled)) ?? null };
  } catch (error) {
    return { unsettled: null, journalError: messageOf(error) };
  }
}

async function askBroker(logins: string[], rabbitmq?: BrokerSettings) {
  const depths = new Map<string, (QueueDepth | undefined)[]>();
  const broker: BrokerStatus = { address: null, eventsQueue: null, deadQueue: null };
  if (!rabbitmq) return { depths, broker };
  const names = namesFor(rabbitmq.exchange);
  broker.address = addressOf(rabbitmq.url);
  await withBrokerConnection(rabbitmq.url, 'eppq status', async (connection) => {
    const look = (...queues: string[]) => Promise.all(queues.map((queue) => depthOf(connection, queue)));
    [broker.eventsQueue = null, broker.deadQueue = null] = await look(names.events, names.dead);
    for (const login of logins) depths.set(login, await look(names.queue(login), names.bulkQueue(login)));
  }).catch((error: unknown) => (broker.error = messageOf(error)));
  return { depths, broker };
}
