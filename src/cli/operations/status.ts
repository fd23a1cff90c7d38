import {
  type BrokerStatus,
  collectStatus,
  describeSilentSupervisor,
  formatProcess,
  type LoginStatus,
} from '../../admin/status';
import { loadService } from '../../config/load';
import { printable, printableJson } from '../../util/text';
import { unique } from '../../util/values';
import type { GlobalFlags } from '../flags';
import { sourcesFrom } from '../sources';
import { table } from '../table';
import { EXIT, print } from './common';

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

export async function status(flags: GlobalFlags): Promise<number> {
  const config = loadService(sourcesFrom(flags));
  const { problems, hasOutage, supervisors, broker, logins } = await collectStatus(config, flags.registries);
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
    const silent = supervisors.filter(({ isSilent }) => isSilent).map(describeSilentSupervisor);
    const notes = unique([...describeSharedQueues(broker), ...problems, ...silent]);
    print([...table([HEAD, ...logins.map(rowOf)]), '', ...notes.map(printable)]);
  }
  return hasOutage ? EXIT.unavailable : problems.length > 0 ? EXIT.needsAttention : EXIT.ok;
}

function rowOf(login: LoginStatus) {
  const { registry, state, sessions, sessionsWanted, queue, bulkQueue, unsettled, lastError, owner, standbys } = login;
  const hosts = [
    owner && formatProcess(owner),
    ...standbys.map((standby) => `(standby ${formatProcess(standby)})`),
  ].filter(Boolean);
  return [
    ...[registry, state, sessions === null ? null : `${sessions}/${sessionsWanted ?? ''}`],
    ...[queue?.waiting, bulkQueue?.waiting, unsettled?.open, unsettled?.unknown, login.pollBacklog, login.restarts],
    ...[hosts.join(' ') || null, lastError && `${lastError.time} ${lastError.message}`],
  ];
}

function describeSharedQueues({ address, eventsQueue, deadQueue }: BrokerStatus): string[] {
  const parts = [
    eventsQueue && `${eventsQueue.waiting} event(s) waiting for ${eventsQueue.consumers} consumer(s)`,
    deadQueue && `${deadQueue.waiting} dead request(s)`,
  ].filter(Boolean);
  return parts.length > 0 ? [`Broker ${address ?? ''}: ${parts.join(', ')}`] : [];
}
