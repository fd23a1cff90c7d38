import { loadService } from '../../config/load';
import { openJournalReader } from '../../journal/open';
import { findSupervisors, type Member } from '../../service/cluster/membership';
import { type BrokerStatus, type LoginStatus, type Place, collectStatus } from '../../admin/status';
import { printable, printableJson, UsageError } from '../../util/text';
import { messageOf, unique } from '../../util/values';
import type { GlobalFlags } from '../flags';
import { sourcesFrom } from '../sources';
import { table } from '../table';
import { checkLogins, EXIT, print } from './common';

const HEAD = [
  'LOGIN',
  'STATE',
  'SESSIONS',
  'QUEUED',
  'BULK',
  'OPEN',
  'UNKNOWN',
  'POLL',
  'RESTARTS',
  'OWNER',
  'LAST ERROR',
];

const EXPLANATIONS: Partial<Record<LoginStatus['state'], string>> = {
  unserved: 'no supervisor has it; after adding a login, send SIGHUP',
  unknown: 'its supervisor has stopped reporting',
};

export async function status(flags: GlobalFlags): Promise<number> {
  const { rabbitmq, journal, registries } = loadService(sourcesFrom(flags));
  let absence: string | undefined;
  const supervisors = await findSupervisors(journal).catch((error: unknown): Member[] => {
    if (journal.url === undefined)
      throw new UsageError(`journal.directory cannot be read (${messageOf(error)}); run this as the service's user`);
    absence = messageOf(error);
    return [];
  });
  // The file may have changed since a supervisor read it.
  const served = supervisors.flatMap(({ logins, isSilent }) =>
    isSilent ? [] : logins.map(({ registry }) => registry),
  );
  const all = unique([...Object.keys(registries), ...served]);
  checkLogins(flags.registries, all);
  const archive = await openJournalReader(journal);
  const names = unique(flags.registries ?? all);
  const { broker, logins } = await collectStatus(names, supervisors, absence ? undefined : archive, rabbitmq);
  await archive.close();
  if (absence) for (const login of logins) login.state = 'unknown';

  const outages = outagesIn(
    supervisors,
    broker,
    absence ?? `No supervisor runs on ${archive.place}; start eppq serve.`,
  );
  const problems = [
    ...outages,
    ...logins.flatMap((login) => [...problemsOf(login, served.length > 0), ...unfitFor(login, supervisors)]),
  ];
  if (flags.json) {
    const seen = supervisors.map(({ host, pid, startedAt, time, isSilent }) => ({
      host,
      pid,
      startedAt,
      reportedAt: time,
      silent: isSilent,
    }));
    print([printableJson({ ok: problems.length === 0, problems, supervisors: seen, broker, logins })]);
  } else {
    const silences = supervisors.filter(({ isSilent }) => isSilent).map(silenceOf);
    const remarks = unique([...sharedQueues(broker), ...problems, ...silences]);
    print([...table([HEAD, ...logins.map(rowOf)]), '', ...remarks.map(printable)]);
  }
  return outages.length > 0 ? EXIT.unavailable : problems.length > 0 ? EXIT.attention : EXIT.fine;
}

function outagesIn(supervisors: Member[], { error }: BrokerStatus, ifNone: string): string[] {
  const absence = supervisors.length > 0 ? supervisors.map(silenceOf) : [ifNone];
  return [...(supervisors.every(({ isSilent }) => isSilent) ? absence : []), ...(error === undefined ? [] : [error])];
}

function silenceOf(silent: Member): string {
  return `The supervisor ${placeOf(silent)} last reported at ${silent.time}: it is frozen, gone, or cut off from the journal.`;
}

function problemsOf(login: LoginStatus, hasSupervisor: boolean): string[] {
  const { registry, state, since, reason, lastError, unsettled, journalError } = login;
  const why = reason ?? EXPLANATIONS[state] ?? (state === 'restarting' ? lastError?.message : undefined);
  const problems = [
    hasSupervisor && state !== 'up' && `${state}${since ? ` since ${since}` : ''}${why ? `: ${why}` : ''}`,
    unsettled?.unknown && `${unsettled.unknown} write(s) with no known outcome; see eppq journal --outcome unknown`,
    journalError !== reason && journalError,
  ];
  return problems.flatMap((problem) => (problem ? `${registry}: ${problem}` : []));
}

/** The login's own state is that of its owner, and hides a host that could not take over. */
function unfitFor(login: LoginStatus, supervisors: Member[]): string[] {
  if (login.state === 'no-journal') return [];
  return supervisors.flatMap((supervisor) => {
    const view = supervisor.logins.find(({ registry, state }) => registry === login.registry && state === 'no-journal');
    const complaint = `${login.registry}: ${placeOf(supervisor)} cannot stand by: ${view?.reason ?? ''}`;
    return view && !supervisor.isSilent ? complaint : [];
  });
}

function rowOf(login: LoginStatus) {
  const { registry, state, sessions, sessionsWanted, queue, bulkQueue, unsettled, lastError, owner, standbys } = login;
  const places = [owner && placeOf(owner), ...standbys.map((place) => `(standby ${placeOf(place)})`)].filter(Boolean);
  return [
    ...[registry, state, sessions === null ? null : `${sessions}/${sessionsWanted ?? ''}`],
    ...[queue?.waiting, bulkQueue?.waiting, unsettled?.open, unsettled?.unknown, login.pollBacklog, login.restarts],
    ...[places.join(' ') || null, lastError && `${lastError.time} ${lastError.message}`],
  ];
}

function sharedQueues({ address, eventsQueue, deadQueue }: BrokerStatus): string[] {
  const parts = [
    eventsQueue && `${eventsQueue.waiting} event(s) waiting for ${eventsQueue.consumers} consumer(s)`,
    deadQueue && `${deadQueue.waiting} dead request(s)`,
  ].filter(Boolean);
  return parts.length > 0 ? [`Broker ${address ?? ''}: ${parts.join(', ')}`] : [];
}

function placeOf({ host, pid }: Place): string {
  return `${host}:${pid}`;
}
