import type { Fault } from '../../input/fault';
import { type Frame, objectFrame } from '../frame';
import { type AuthInfo, authInfoXml } from '../inputs/auth-info';
import type { SendRead } from '../operation';
import { dataOf, isRefusal, type Response, type ResponseParser } from '../response/response';
import { CODES, deniesAccess, rejectsName } from '../result-codes';
import type { ObjectInfo, ObjectType } from './objects';

/** What is needed to look up one type of object: the type, and the parser of its info response. */
export interface ObjectLookUp<Info extends ObjectInfo = ObjectInfo> {
  type: ObjectType;
  parser: ResponseParser<Info>;
}

export type LookUpResult<Info> =
  | { state: 'found'; info: Info; response: Response }
  /**
   * `hidden` means that the object exists but this login may not see it. `unanswered` means that the response tells
   * nothing about the object.
   */
  | { state: 'absent' | 'hidden' | 'unanswered'; info?: undefined; response: Response };

export function infoFrame({ tag, key }: ObjectType, name: string, authInfo?: AuthInfo): Frame {
  return objectFrame(tag('info', [tag(key, name), authInfoXml(tag, authInfo)]));
}

/** Sends an info command and classifies the response. */
export async function lookUp<Info extends ObjectInfo>(
  { type, parser }: ObjectLookUp<Info>,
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
  // Some registries answer "required parameter missing" when a non-sponsor asks without the auth code.
  return { state: deniesAccess(code) || code === CODES.parameterMissing ? 'hidden' : 'unanswered', response };
}

/**
 * A look-up for `verify`. It throws if the response tells nothing about the object, so that `verify` is retried later.
 */
export async function requireLookUp<Info extends ObjectInfo>(object: ObjectLookUp<Info>, name: string, ask: SendRead) {
  const lookUpResult = await lookUp(object, name, ask);
  if (lookUpResult.state === 'unanswered') throw noEvidence(lookUpResult.response);
  return lookUpResult;
}

/** The registry failed or refused a look-up, or answered without usable data. A later attempt may succeed. */
export class NoEvidence extends Error {
  constructor(readonly code: number | null) {
    super(`the registry answered the look-up with ${code ?? 'a greeting'} and no usable data`);
  }
}

export function noEvidence({ code }: Response): NoEvidence {
  return new NoEvidence(code);
}

/** A look-up lacks the data that a write's frame needs, and repeating the look-up would not help. */
export class UnreadableLookUp extends Error {
  /** `requestFault` names the request field with which the caller can avoid the problem. */
  constructor(
    what: string,
    readonly requestFault?: Fault,
  ) {
    super(`The registry's answer to the look-up did not show ${what}`);
  }
}
