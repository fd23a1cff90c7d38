import type { XmlElement } from '../../xml/element';
import type { XmlNode } from '../../xml/write';
import { Fields } from '../protocol/fields';
import { TAGS } from '../protocol/namespaces';
import { Refusal } from '../protocol/results';
import { badValue, hasLength, token } from '../protocol/values';
import {
  IN_EXTENSION,
  MAX_PASSWORD_LENGTH,
  MAX_PLAIN_PASSWORD_LENGTH,
  MIN_PASSWORD_LENGTH,
} from '../registry/passwords';

const tag = TAGS.loginSec;

/** From `<login>` itself, or from its loginSec extension where it points there. */
export function readPasswords(login: Fields<'pw' | 'newPW'>, loginSec: XmlElement | undefined) {
  const extension = loginSec && new Fields(loginSec, ['userAgent', 'pw', 'newPW']);
  extension?.optional('userAgent', (agent) => new Fields(agent, ['app', 'tech', 'os']));

  const plain = token(login.one('pw'));
  const plainNew = login.optional('newPW', (element) => token(element, MIN_PASSWORD_LENGTH, MAX_PLAIN_PASSWORD_LENGTH));
  if (!hasLength(plain, 0, MAX_PLAIN_PASSWORD_LENGTH)) {
    throw new Refusal(2200, `a password of over ${MAX_PLAIN_PASSWORD_LENGTH} characters goes in <loginSec:pw>`);
  }
  return {
    password: chosen('pw', plain, extension?.optional('pw', readLongPassword)),
    newPassword: chosen('newPW', plainNew, extension?.optional('newPW', readLongPassword)),
  };
}

export function passwordExpiryTag(level: 'warning' | 'error', exDate: string): XmlNode {
  const text = level === 'warning' ? 'The password will expire' : 'The password has expired';
  return tag('loginSecData', tag('event', text, { type: 'password', level, exDate }));
}

function readLongPassword(element: XmlElement): string {
  const password = token(element, MIN_PASSWORD_LENGTH, MAX_PASSWORD_LENGTH);
  if (password === IN_EXTENSION) throw badValue(2306, element, `of loginSec cannot be ${IN_EXTENSION}`);
  return password;
}

function chosen(name: string, plain: string | undefined, extended: string | undefined): string | undefined {
  if (plain === IN_EXTENSION && extended === undefined) {
    throw new Refusal(2003, `${IN_EXTENSION} in <${name}> needs <loginSec:${name}>`);
  }
  if (plain !== IN_EXTENSION && extended !== undefined) {
    throw new Refusal(2306, `<loginSec:${name}> needs ${IN_EXTENSION} in <${name}>`);
  }
  return extended ?? plain;
}
