import { DeadQueue, type DeadRequest } from '../../amqp/dead-queue';
import type { BrokerSettings } from '../../amqp/names';
import { Replayer } from '../../amqp/replayer';
import { withBrokerConnection } from '../../amqp/short-connection';
import { DAY_MS } from '../../epp/response/dates';
import { printable, printableJson, UsageError } from '../../util/text';
import type { GlobalFlags } from '../flags';
import { table } from '../table';
import { checkLogins, EXIT, loadWithBroker, print, unavailable } from './common';
import { describeDead } from './dead-request';

interface ReplayFlags extends GlobalFlags {
  all?: boolean;
  force?: boolean;
}

export function list(flags: GlobalFlags & { limit: number; unmasked?: boolean }): Promise<number> {
  return reading(load(flags).rabbitmq, async (dead) => {
    const rows = [];
    let shown = 0;
    for await (const request of dead.requests()) {
      if (!isChosen(request, flags)) continue;
      if (shown++ === flags.limit) break;
      const view = describeDead(request, flags.unmasked === true);
      const { id, time, registry, reason, command, objects, idempotencyKey, fault } = view;
      if (flags.json) print([printableJson(view)]);
      else rows.push([id, time, registry, reason, command, objects[0], idempotencyKey, fault?.slice(0, 100)]);
    }
    if (rows.length > 0)
      print(table([['ID', 'DIED', 'LOGIN', 'REASON', 'COMMAND', 'OBJECT', 'KEY', 'FAULT'], ...rows]));
    if (shown === 0) console.error('There is no dead request.');
    if (shown > flags.limit) console.error(`There are more than these ${flags.limit}: raise --limit.`);
    return EXIT.fine;
  });
}

export function replay(ids: string[], flags: ReplayFlags): Promise<number> {
  if (ids.length > 0 === (flags.all === true)) throw new UsageError('Give either ids from eppq dead list, or --all');
  const { rabbitmq, journal } = load(flags);
  const remembersSince = flags.force ? undefined : Date.now() - journal.retentionDays * DAY_MS;

  const tally = { replayed: 0, left: 0 };
  function tell({ id, queue }: Pick<DeadRequest, 'id' | 'queue'>, problem?: string): void {
    tally[problem ? 'left' : 'replayed']++;
    const words = problem ? `${id} was not replayed: ${problem}` : `${id} is back in ${queue ?? ''}`;
    print([flags.json ? printableJson({ id, queue, replayed: !problem, problem }) : printable(words)]);
  }

  async function move(dead: DeadQueue, replayer: Replayer): Promise<number> {
    const missing = [...ids];
    for await (const request of dead.requests()) {
      if (!isChosen(request, flags) || !(flags.all ?? missing.includes(request.id))) continue;
      const problem = await putBack(replayer, request, remembersSince);
      // Only now: a crash in between leaves it in both queues, and the journal knows the second for a repeat.
      if (!problem) dead.remove(request);
      tell(request, problem);
      if (flags.all) continue;
      missing.splice(missing.indexOf(request.id), 1);
      if (missing.length === 0) break;
    }
    for (const id of missing) tell({ id }, 'no dead request has this id');
    console.error(`Replayed ${tally.replayed} of ${tally.replayed + tally.left}.`);
    return tally.left > 0 ? EXIT.attention : EXIT.fine;
  }

  return reading(rabbitmq, (dead) =>
    withBrokerConnection(rabbitmq.url, 'eppq dead replay', async (connection) =>
      move(dead, await Replayer.open(connection)),
    ),
  );
}

/** Says what kept it from its queue, if anything did. */
async function putBack(replayer: Replayer, request: DeadRequest, remembersSince?: number): Promise<string | undefined> {
  const { queue, registry, time = -Infinity } = request;
  if (queue === undefined || registry === undefined) return "it does not say which login's queue it came from";
  if (remembersSince !== undefined && time < remembersSince) {
    return 'the journal may have forgotten it (journal.retentionDays), so a write could be repeated; --force allows it';
  }
  return replayer.publish(request, queue);
}

function load(flags: GlobalFlags) {
  const config = loadWithBroker(flags);
  checkLogins(flags.registries, Object.keys(config.registries));
  return config;
}

function isChosen({ registry }: DeadRequest, { registries }: GlobalFlags): boolean {
  return registries?.includes(registry ?? '') ?? true;
}

function reading({ url, exchange }: BrokerSettings, work: (dead: DeadQueue) => Promise<number>): Promise<number> {
  return withBrokerConnection(url, 'eppq dead', async (connection) => {
    const dead = await DeadQueue.open(connection, exchange);
    return work(dead).finally(() => dead.close());
  }).catch(unavailable);
}
