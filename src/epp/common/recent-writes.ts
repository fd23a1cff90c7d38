// Registries answer reads from replicas, so the look-up before a write may not show our own latest writes yet. The
// functions here detect such a stale look-up, and either repeat it or correct it from the journal.
import { childNamed } from '../../xml/element';
import type { Effect, RecentWrites, SendRead } from '../operation';
import type { Result } from '../reply';
import { dateAsWritten, mayBeDateOnly, parseTime } from '../response/dates';
import type { Response } from '../response/response';
import { CODES } from '../result-codes';
import { lookUp, type LookUpResult, noEvidence, type ObjectLookUp } from './look-up';
import { type ObjectInfo, subject } from './objects';

const EXPIRY_ELEMENT = /<(?:[\w.-]+:)?exDate(?:\s[^<>]*)?>([^<]*)</;

/** The effects of the recent writes to one object, taken together. */
export interface NetEffect extends Effect {
  /** The number of recent writes. */
  count: number;
  /** The object was created after another recent write, so a lagging read may show its predecessor. */
  isRecreated?: boolean;
  /** One of the writes was a delete, so a read that shows no `pendingDelete` may be older than all the writes. */
  hasDelete?: boolean;
  /** The registry's time at the latest write whose effect is unknown. */
  unknownAt?: number;
  /** The registry's time at the latest write that set `expiry`. */
  expiryAt?: number;
}

export function netEffect({ type }: ObjectLookUp, name: string, recent: RecentWrites): NetEffect {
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
 * Looks up an object whose data goes into the write's frame. The look-up is repeated while it contradicts one of our
 * recent writes, so it causes a delay only if the registry really lags. `shows` says whether the fields that the frame
 * depends on reflect those writes.
 */
export function lookUpCurrent<Info extends ObjectInfo>(
  object: ObjectLookUp<Info>,
  name: string,
  ask: SendRead,
  recent: RecentWrites,
  shows: (info: Info, net: NetEffect) => boolean,
): Promise<LookUpResult<Info>> {
  const net = netEffect(object, name, recent);
  return recent.readUntil(
    () => lookUpBeforeWrite(object, name, ask),
    ({ info }) => {
      if (!info) return !net.created && !net.isOurs && net.unknownAt === undefined;
      const hasOurDate = net.crDate !== undefined && info.crDate === net.crDate && !mayBeDateOnly(net.crDate);
      const isSameObject = !net.isRecreated || hasOurDate || hasChangedSince(info, net.expiryAt, net);
      return isSameObject && hasChangedSince(info, net.unknownAt, net) && shows(info, net);
    },
  );
}

/**
 * Looks up the state that `verify` compares with if the write's answer is lost. A stale look-up is not repeated, but
 * corrected by `withRecentWrites`.
 */
export async function lookUpBaseline(object: ObjectLookUp, name: string, ask: SendRead, recent: RecentWrites) {
  return withRecentWrites(await lookUpBeforeWrite(object, name, ask), netEffect(object, name, recent), recent);
}

/**
 * Applies the effects of our recent writes to a look-up that may be stale. The result is `unanswered` if a write's
 * effect is unknown and the object's dates do not show that write yet.
 */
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

/** Whether the object's dates show a change at or after `time`. This detects writes whose effect is unknown. */
export function hasChangedSince(info: ObjectInfo, time: number | undefined, { count }: NetEffect): boolean {
  if (time === undefined) return true;
  const latest = Math.max(...[info.crDate, info.upDate, info.trDate].map((date) => parseTime(date ?? '') ?? 0));
  // A date in whole seconds is rounded up only if there was a single recent write. With several, it may belong to an
  // earlier write in the same second.
  return latest + (count === 1 && latest % 1000 === 0 ? 999 : 0) >= time;
}

/**
 * Makes a look-up and throws on 2400, which stops the write: without the look-up, a lost answer could not be verified.
 */
export async function lookUpBeforeWrite<Info extends ObjectInfo>(
  object: ObjectLookUp<Info>,
  name: string,
  ask: SendRead,
) {
  const lookUpResult = await lookUp(object, name, ask);
  if (lookUpResult.response.code === CODES.commandFailed) throw noEvidence(lookUpResult.response);
  return lookUpResult;
}

/** The expiry day in the registry's own time zone, which `curExpDate` must match. The normalised date is in UTC. */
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
