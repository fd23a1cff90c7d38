import type { Fault } from '../../input/fault';
import { type Frame, objectFrame } from '../frame';
import { type AuthInfo, authInfoXml } from '../inputs/auth-info';
import type { SendRead } from '../operation';
import { dataOf, isRefusal, type ResponseParser, type Response } from '../response/response';
import { CODES, deniesAccess, rejectsName } from '../result-codes';
import type { ObjectInfo, ObjectType } from './objects';

/** An object type together with the reading of its info response. */
export interface ObjectReader<Info extends ObjectInfo = ObjectInfo> {
  type: ObjectType;
  parser: ResponseParser<Info>;
}

export type LookUpResult<Info> =
  | { state: 'found'; info: Info; response: Response }
  /** `hidden`: it exists, and this login may not see it. */
  | { state: 'absent' | 'hidden' | 'unanswered'; info?: undefined; response: Response };

export function infoFrame({ tag, key }: ObjectType, name: string, authInfo?: AuthInfo): Frame {
  return objectFrame(tag('info', [tag(key, name), authInfoXml(tag, authInfo)]));
}

export async function lookUp<Info extends ObjectInfo>(
  { type, parser }: ObjectReader<Info>,
  name: string,
  ask: SendRead,
  authInfo?: AuthInfo,
): Promise<LookUpResult<Info>> {
  const response = await ask(infoFrame(type, name, authInfo));
  const { code } = response;
  const info = dataOf(response, parser);
  if (info && !isRefusal(response)) return { state: 'found', info, response };
  if (code === CODES.doesNotExist || rejectsName(code)) return { state: 'absent', response };
  // A wrong auth code is refused even from the sponsor, so it says nothing about whose the object is.
  if (authInfo && code === CODES.wrongAuthInfo) return { state: 'unanswered', response };
  // Some registries call the auth code a missing parameter when another registrar asks without it.
  return { state: deniesAccess(code) || code === CODES.parameterMissing ? 'hidden' : 'unanswered', response };
}

/** A look-up for judging a write. An answer that says nothing about the object throws, so that we ask again later. */
export async function requireLookUp<Info extends ObjectInfo>(object: ObjectReader<Info>, name: string, ask: SendRead) {
  const lookUpResult = await lookUp(object, name, ask);
  if (lookUpResult.state === 'unanswered') throw noEvidence(lookUpResult.response);
  return lookUpResult;
}

/** The registry failed a look-up or turned it away, or its answer shows nothing. Asking later may help. */
export class NoEvidence extends Error {
  constructor(readonly code: number | null) {
    super(`the registry answered the look-up with ${code ?? 'a greeting'} and no usable data`);
  }
}

export function noEvidence({ code }: Response): NoEvidence {
  return new NoEvidence(code);
}

/** A write cannot be worked out from what its look-up shows, and asking again would show the same. */
export class UnreadableLookUp extends Error {
  /** `remedy`: the field of the request that can stand in for the look-up. */
  constructor(
    what: string,
    readonly remedy?: Fault,
  ) {
    super(`The registry's answer to the look-up did not show ${what}`);
  }
}
