import { depthOf, type QueueDepth } from '../amqp/inspect';
import { addressOf, type BrokerSettings, namesFor } from '../amqp/names';
import { withBrokerConnection } from '../amqp/short-connection';
import { requireKnownLogins } from '../config/load';
import type { ServiceConfig } from '../config/service';
import { countUnsettled } from '../journal/journal';
import { type JournalReader, openJournalReader } from '../journal/open';
import { findSupervisors, type Member } from '../service/cluster/membership';
import { isOwned, type LoginView } from '../service/ipc/login-health';
import { UsageError } from '../util/text';
import { messageOf, unique } from '../util/values';

/** One login's entry in the status. A field is `null` if its value could not be found out. */
export interface LoginStatus extends Pick<Partial<LoginView>, 'since' | 'reason' | 'lastError' | 'certificateExpiry'> {
  registry: string;
  /** The state is `unserved` if no supervisor runs the login, and `unknown` if its supervisor has stopped reporting. */
  state: LoginView['state'] | 'unserved' | 'unknown';
  owner: ProcessAddress | null;
  standbys: ProcessAddress[];
  sessions: number | null;
  sessionsWanted: number | null;
  restarts: number | null;
  pollBacklog: number | null;
  unsettled: { open: number; unknown: number } | null;
  journalError?: string;
  queue: QueueDepth | null;
  bulkQueue: QueueDepth | null;
}

export interface ProcessAddress {
  host: string;
  pid: number;
}

export interface BrokerStatus {
  address: string | null;
  error?: string;
  eventsQueue: QueueDepth | null;
  deadQueue: QueueDepth | null;
}

export interface ServiceStatus {
  /** One sentence for each thing that needs attention. */
  problems: string[];
  /** Whether no supervisor is reporting, or the broker cannot be reached. */
  hasOutage: boolean;
  supervisors: Member[];
  broker: BrokerStatus;
  logins: LoginStatus[];
}

const STATE_EXPLANATIONS: Partial<Record<LoginStatus['state'], string>> = {
  unserved: 'no supervisor has it; after adding a login, send SIGHUP',
  unknown: 'its supervisor has stopped reporting',
};

/**
 * Collects the status of the `selected` logins, or of all, from the supervisors' reports, the journals and the broker.
 * If one of these sources fails, the others are still used.
 */
export async function collectStatus(config: ServiceConfig, selected?: string[]): Promise<ServiceStatus> {
  const { rabbitmq, journal, registries } = config;
  let databaseError: string | undefined;
  const supervisors = await findSupervisors(journal).catch((error: unknown): Member[] => {
    if (journal.url === undefined)
      throw new UsageError(`journal.directory cannot be read (${messageOf(error)}); run this as the service's user`);
    databaseError = messageOf(error);
    return [];
  });
  // A supervisor may serve logins that have been removed from the configuration since it started.
  const served = supervisors.flatMap(({ logins, isSilent }) =>
    isSilent ? [] : logins.map(({ registry }) => registry),
  );
  const all = unique([...Object.keys(registries), ...served]);
  requireKnownLogins(selected, all);

  const journals = await openJournalReader(journal);
  const names = unique(selected ?? all);
  const { depths, broker } = await readQueueDepths(names, rabbitmq);
  const logins: LoginStatus[] = [];
  for (const registry of names) {
    const [queue = null, bulkQueue = null] = depths.get(registry) ?? [];
    const counts = await readUnsettledCounts(databaseError ? undefined : journals, registry);
    logins.push({ registry, ...stateFromSupervisors(registry, supervisors), ...counts, queue, bulkQueue });
  }
  await journals.close();
  if (databaseError) for (const login of logins) login.state = 'unknown';

  const noSupervisor = databaseError ?? `No supervisor runs on ${journals.location}; start eppq serve.`;
  const outages = findOutages(supervisors, broker, noSupervisor);
  const problems = [
    ...outages,
    ...logins.flatMap((login) => [...loginProblems(login, served.length > 0), ...standbyProblems(login, supervisors)]),
  ];
  return { problems, hasOutage: outages.length > 0, supervisors, broker, logins };
}

export function describeSilentSupervisor(supervisor: Member): string {
  const name = formatProcess(supervisor);
  return `The supervisor ${name} last reported at ${supervisor.time}: it is frozen, gone, or cut off from the journal.`;
}

export function formatProcess({ host, pid }: ProcessAddress): string {
  return `${host}:${pid}`;
}

function findOutages(supervisors: Member[], { error }: BrokerStatus, noSupervisor: string): string[] {
  const missing = supervisors.length > 0 ? supervisors.map(describeSilentSupervisor) : [noSupervisor];
  return [...(supervisors.every(({ isSilent }) => isSilent) ? missing : []), ...(error === undefined ? [] : [error])];
}

function loginProblems(login: LoginStatus, hasSupervisor: boolean): string[] {
  const { registry, state, since, reason, lastError, unsettled, journalError } = login;
  const why = reason ?? STATE_EXPLANATIONS[state] ?? (state === 'restarting' ? lastError?.message : undefined);
  const problems = [
    hasSupervisor && state !== 'up' && `${state}${since ? ` since ${since}` : ''}${why ? `: ${why}` : ''}`,
    unsettled?.unknown && `${unsettled.unknown} write(s) with no known outcome; see eppq journal --outcome unknown`,
    journalError !== reason && journalError,
  ];
  return problems.flatMap((problem) => (problem ? `${registry}: ${problem}` : []));
}

/** Names the hosts that could not take over a login. The login's state is its owner's, and does not show them. */
function standbyProblems(login: LoginStatus, supervisors: Member[]): string[] {
  if (login.state === 'no-journal') return [];
  return supervisors.flatMap((supervisor) => {
    const view = supervisor.logins.find(({ registry, state }) => registry === login.registry && state === 'no-journal');
    const problem = `${login.registry}: ${formatProcess(supervisor)} cannot stand by: ${view?.reason ?? ''}`;
    return view && !supervisor.isSilent ? problem : [];
  });
}

function stateFromSupervisors(registry: string, supervisors: Member[]) {
  const reports = supervisors.flatMap(({ host, pid, isSilent, logins }) =>
    logins.filter((view) => view.registry === registry).map((view) => ({ address: { host, pid }, isSilent, view })),
  );
  const live = reports.filter(({ isSilent }) => !isSilent);
  const standbys = live.filter(({ view }) => view.state === 'standby');
  // A frozen worker still looks like the owner for a while, so the most recent owner is taken to be the real one.
  const owners = live.filter(({ view }) => isOwned(view) || view.sessions > 0);
  const owner = owners.sort((one, other) => other.view.since.localeCompare(one.view.since))[0];
  const { view } = owner ?? live.find((report) => !standbys.includes(report)) ?? standbys[0] ?? {};
  const {
    state = reports.length > 0 ? 'unknown' : 'unserved',
    since,
    reason,
    lastError,
    certificateExpiry,
  } = view ?? {};
  const { sessions = null, sessionsWanted = null, restarts = null, pollBacklog = null } = view ?? {};
  return {
    ...({ state, since, reason, lastError, owner: owner?.address ?? null } as const),
    standbys: standbys.map(({ address }) => address),
    ...{ sessions, sessionsWanted, restarts, pollBacklog, certificateExpiry },
  };
}

async function readUnsettledCounts(
  journals: JournalReader | undefined,
  login: string,
): Promise<Pick<LoginStatus, 'unsettled' | 'journalError'>> {
  try {
    return { unsettled: (await journals?.withJournal(login, countUnsettled)) ?? null };
  } catch (error) {
    return { unsettled: null, journalError: messageOf(error) };
  }
}

async function readQueueDepths(logins: string[], rabbitmq?: BrokerSettings) {
  const depths = new Map<string, (QueueDepth | undefined)[]>();
  const broker: BrokerStatus = { address: null, eventsQueue: null, deadQueue: null };
  if (!rabbitmq) return { depths, broker };
  const names = namesFor(rabbitmq.exchange);
  broker.address = addressOf(rabbitmq.url);
  await withBrokerConnection(rabbitmq.url, 'eppq status', async (connection) => {
    const depthsOf = (...queues: string[]) => Promise.all(queues.map((queue) => depthOf(connection, queue)));
    [broker.eventsQueue = null, broker.deadQueue = null] = await depthsOf(names.events, names.dead);
    for (const login of logins) depths.set(login, await depthsOf(names.queue(login), names.bulkQueue(login)));
  }).catch((error: unknown) => (broker.error = messageOf(error)));
  return { depths, broker };
}
