import type { ChannelModel, ConsumeMessage } from 'amqplib';
import { namesFor } from '../../amqp/names';
import { BrokerError, withBrokerConnection } from '../../amqp/short-connection';
import { bindWatchQueue } from '../../amqp/watch';
import type { EventType } from '../../epp/event';
import { masker } from '../../registries/masking';
import { suggestion } from '../../input/suggest';
import { printable, printableJson, UsageError } from '../../util/text';
import { isRecord, unique } from '../../util/values';
import { pause } from '../../util/waiting';
import type { GlobalFlags } from '../flags';
import { checkLogins, EXIT, loadWithBroker, print, unavailable } from './common';

interface Flags extends GlobalFlags {
  type?: string[];
  count?: number;
  unmasked?: boolean;
}

const PREFETCH = 16;
const RETRY_MS = 1000;
/** Rows come one by one, so the columns cannot be measured first. */
const COLUMNS = { TIME: 24, LOGIN: 12, TYPE: 21, OBJECT: 24, MESSAGE: 0 };

/** As keys, so that the compiler asks for each new type. */
const TYPES = Object.keys({
  'transfer.requested': 0,
  'transfer.approved': 0,
  'transfer.rejected': 0,
  'transfer.cancelled': 0,
  'action.completed': 0,
  'action.failed': 0,
  'object.changed': 0,
  'balance.low': 0,
  'maintenance.announced': 0,
  'message.other': 0,
  'command.finished': 0,
  'login.down': 0,
  'login.up': 0,
} satisfies Record<EventType, 0>);

export async function events(flags: Flags): Promise<number> {
  const { rabbitmq, registries } = loadWithBroker(flags);
  checkLogins(flags.registries, Object.keys(registries));
  const types = flags.type?.map(patternFor) ?? ['*.*'];
  const patterns = types.flatMap((type) => (flags.registries ?? ['#']).map((login) => `${type}.${login}`));

  const finished = new AbortController();
  const finish = () => finished.abort();
  process.once('SIGINT', finish).once('SIGTERM', finish).stdout.once('error', finish);
  const progress = { left: flags.count ?? Infinity, connections: 0, isConnected: false };

  async function follow(connection: ChannelModel): Promise<void> {
    const channel = await connection.createChannel();
    const lost = new AbortController();
    channel.on('error', () => undefined).on('close', () => lost.abort());
    await channel.prefetch(PREFETCH);
    const queue = await bindWatchQueue(channel, namesFor(rabbitmq.exchange).watch, patterns);
    if (progress.connections++ === 0 && !flags.json) print([row(Object.keys(COLUMNS))]);
    progress.isConnected = true;
    console.error('Following events; Ctrl-C stops.');
    await channel.consume(queue, (message) => {
      if (!message) lost.abort();
      if (!message || progress.left-- <= 0) return;
      const isLast = progress.left === 0;
      // Acknowledged once written, so that a stalled reader's backlog stays in the queue, which has a limit.
      process.stdout.write(`${render(message, flags)}\n`, () => {
        if (isLast) finish();
        else if (!lost.signal.aborted && !finished.signal.aborted) channel.ack(message);
      });
    });
    await pause(Infinity, finished.signal, lost.signal);
    if (!finished.signal.aborted) throw new BrokerError('The broker stopped sending events');
  }

  while (!finished.signal.aborted) {
    try {
      await withBrokerConnection(rabbitmq.url, 'eppq events', follow);
    } catch (error) {
      if (progress.connections === 0 || !(error instanceof BrokerError)) return unavailable(error);
      if (progress.isConnected) console.error(`${printable(error.message)}. Events are not shown until it is back.`);
      progress.isConnected = false;
      await pause(RETRY_MS, finished.signal);
    }
  }
  return EXIT.fine;
}

function patternFor(type: string): string {
  const kinds = unique(TYPES.map((name) => name.replace(/\..*/, '')));
  if (TYPES.includes(type)) return type;
  if (kinds.includes(type)) return `${type}.*`;
  const hint = suggestion(type, [...TYPES, ...kinds]) || `; there are: ${TYPES.join(', ')}`;
  throw new UsageError(`--type "${type}" is no type of event${hint}`);
}

function render({ content }: ConsumeMessage, { json, unmasked }: Flags): string {
  const event = unmasked ? parse(content) : masker.maskData(parse(content));
  if (json) return printableJson(event);
  const { time, registry, type, message, data } = event;
  const facts = isRecord(data) ? data : {};
  const { name, id } = isRecord(facts.data) ? facts.data : facts;
  const summary = type === 'command.finished' ? [facts.command, facts.outcome, facts.idempotencyKey] : [message];
  return row([time, registry, type, name ?? id, summary.filter((part) => typeof part === 'string').join(' ')]);
}

/** Anyone may publish to the exchange, and what cannot be read cannot be masked. */
function parse(content: Buffer): Record<string, unknown> {
  const unreadable = { message: `A message of ${content.length} bytes that is no event` };
  try {
    const event: unknown = JSON.parse(content.toString());
    return isRecord(event) ? event : unreadable;
  } catch {
    return unreadable;
  }
}

function row(cells: unknown[]): string {
  const texts = cells.map((cell) => (typeof cell === 'string' && cell !== '' ? printable(cell) : '-'));
  return Object.values(COLUMNS)
    .map((width, column) => texts[column]?.padEnd(width))
    .join('  ');
}
