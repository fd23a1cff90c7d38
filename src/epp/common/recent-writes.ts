// Registries answer reads from replicas, so the look-up before a write may not show our own latest writes yet.
import { childNamed } from '../../xml/element';
import type { SendRead, Effect, RecentWrites } from '../operation';
import type { Result } from '../reply';
import { dateAsWritten, parseTime } from '../response/dates';
import type { Response } from '../response/response';
import { CODES } from '../result-codes';
import { type ObjectReader, lookUp, noEvidence, type LookUpResult } from './look-up';
import { type ObjectInfo, subject } from './objects';
import { isWholeDay } from './timing';

const EXPIRY_ELEMENT = /<(?:[\w.-]+:)?exDate(?:\s[^<>]*)?>([^<]*)</;

/** The effects of the recent writes to one object, taken together. */
export interface NetEffect extends Effect {
  count: number;
  /** The object was created after another recent write, so a lagging read may show its predecessor. */
  isRecreated?: boolean;
  /** One of the writes was a delete, so a read that shows the object alive may be older than all of them. */
  hasDelete?: boolean;
  /** The registry's time at the latest write whose effect is not known, and at the latest that set `expiry`. */
  unknownAt?: number;
  expiryAt?: number;
}

export function netEffect({ type }: ObjectReader, name: string, recent: RecentWrites): NetEffect {
  return recent.to(subject(type, name)).reduce<NetEffect>(
    (net, { effect, registryTime }) => {
      const count = net.count + 1;
      if (!effect) return { count, unknownAt: registryTime };
      if (effect.created) return { ...effect, count, isRecreated: count > 1, expiryAt: registryTime };
      return {
        ...{ ...net, ...effect, count },
        hasDelete: net.hasDelete === true || (effect.status?.pendingDelete === true && !effect.status.pendingRestore),
        status: { ...net.status, ...effect.status },
        values: { ...net.values, ...effect.values },
        expiryAt: effect.expiry === undefined ? net.expiryAt : registryTime,
      };
    },
    { count: 0 },
  );
}

/**
 * A look-up that the write's frame depends on. It is repeated for as long as it contradicts a recent write, so it
 * waits only at a registry that really is behind. `shows` compares the fields that the frame depends on.
 */
export function lookUpCurrent<Info extends ObjectInfo>(
  object: ObjectReader<Info>,
  name: string,
  ask: SendRead,
  recent: RecentWrites,
  shows: (info: Info, net: NetEffect) => boolean,
): Promise<LookUpResult<Info>> {
  const net = netEffect(object, name, recent);
  return recent.readUntil(
    () => answeredLookUp(object, name, ask),
    ({ info }) => {
      if (!info) return !net.created && !net.isOurs && net.unknownAt === undefined;
      const hasOurDate = net.crDate !== undefined && info.crDate === net.crDate && !isWholeDay(net.crDate);
      const isSameObject = !net.isRecreated || hasOurDate || hasChangedSince(info, net.expiryAt, net);
      return isSameObject && hasChangedSince(info, net.unknownAt, net) && shows(info, net);
    },
  );
}

/** A look-up that is only kept, to judge the write if its answer is lost. It never waits: see `withRecentWrites`. */
export async function lookUpBaseline(object: ObjectReader, name: string, ask: SendRead, recent: RecentWrites) {
  return withRecentWrites(await answeredLookUp(object, name, ask), netEffect(object, name, recent), recent);
}

/** Lays our recent writes over what a look-up shows. Where that cannot be done, it counts as unanswered. */
export function withRecentWrites(
  { state, info, response }: LookUpResult<ObjectInfo>,
  net: NetEffect,
  { registrarId }: RecentWrites,
): LookUpResult<ObjectInfo> {
  if (net.unknownAt !== undefined && !(info && hasChangedSince(info, net.unknownAt, net)))
    return { state: 'unanswered', response };
  const isOurs = net.isOurs ?? (net.created && (!info || net.isRecreated) ? true : undefined);
  if (isOurs === false && info?.clID?.toLowerCase() === registrarId.toLowerCase()) return { state: 'hidden', response };
  if (!info && !isOurs) return { state, response };

  const shown = info && !net.isRecreated ? info : { status: [] };
  const { status = {} } = net;
  const statuses = [...new Set([...shown.status, ...Object.keys(status)])].filter((one) => status[one] !== false);
  return { state: 'found', info: { ...shown, ...(isOurs && { clID: registrarId }), status: statuses }, response };
}

/** Whether the object's own dates show a change at or after that time. For writes whose effect we cannot compare. */
export function hasChangedSince(info: ObjectInfo, time: number | undefined, { count }: NetEffect): boolean {
  if (time === undefined) return true;
  const latest = Math.max(...[info.crDate, info.upDate, info.trDate].map((date) => parseTime(date ?? '') ?? 0));
  // A date in whole seconds may be that of an earlier write in the same second.
  return latest + (count === 1 && latest % 1000 === 0 ? 999 : 0) >= time;
}

/** A write is not sent without its look-up: if its answer were lost, nothing could show what became of it. */
export async function answeredLookUp<Info extends ObjectInfo>(object: ObjectReader<Info>, name: string, ask: SendRead) {
  const lookUpResult = await lookUp(object, name, ask);
  if (lookUpResult.response.code === CODES.commandFailed) throw noEvidence(lookUpResult.response);
  return lookUpResult;
}

/** The registry compares `curExpDate` with the day in its own zone, which the normalised date has lost. */
export function expiryAsWritten({ source }: Response): string | undefined {
  return source && dateAsWritten(childNamed(source.element, 'exDate')?.text ?? '');
}

/** The expiry that a write's result states. */
export function expiryIn({ data, raw = '' }: Result): NonNullable<Effect['expiry']> | undefined {
  const time = typeof data?.exDate === 'string' ? parseTime(data.exDate) : undefined;
  if (time === undefined) return undefined;
  const written = EXPIRY_ELEMENT.exec(raw)?.[1] ?? '';
  return parseTime(written) === time ? { time, day: dateAsWritten(written) } : { time };
}
