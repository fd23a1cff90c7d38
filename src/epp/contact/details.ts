import type { Fault } from '../../input/fault';
import { normalisedText } from '../../input/fields';
import type { Content } from '../../xml/write';
import { type AuthInfo, authInfo, authInfoXml } from '../inputs/auth-info';
import { isMalformedIdn } from '../inputs/idn';
import { normaliseName } from '../inputs/names';
import { phone, phoneXml } from '../inputs/phone';
import { contact } from '../namespaces';
import { type Disclose, disclose, discloseXml } from './disclose';
import { nonAsciiInt, type PostalInfo, type PostalType } from './postal-info';
import { postalInfoXml } from './postal-xml';

/** The contact fields that a create sets and a `chg` changes. */
export interface Details {
  postalInfo: PostalInfo[];
  voice?: string;
  fax?: string;
  email?: string;
  authInfo?: AuthInfo;
  disclose?: Disclose;
}

export const email = normalisedText(
  (text) => (/^\S.*@[^\s@]+$/.test(text.trim()) ? text.trim() : undefined),
  'must be an e-mail address',
);

/**
 * The part before the `@`, plain or quoted (RFC 5322), with UTF-8 (RFC 6531). Misplaced dots pass: such mailboxes
 * exist.
 */
const LOCAL_PART = /^([^\s"(),:;<>@[\\\]]+|"([^"\\]|\\.)+")$/;

export function isEmailAddress(text: string): boolean {
  const at = text.lastIndexOf('@');
  const host = text.slice(at + 1);
  const name = at > 0 && text.length <= 1024 && !/\s|\.$/.test(host) ? normaliseName(host) : undefined;
  return name !== undefined && !isMalformedIdn(name) && LOCAL_PART.test(text.slice(0, at));
}

/** `prefix` is the path to the details within `data`. */
export function faultsInDetails(details: Pick<Details, 'email' | 'postalInfo'>, prefix = ''): Fault[] {
  const isWrong = details.email !== undefined && !isEmailAddress(details.email);
  return [
    ...(isWrong ? [{ field: `${prefix}email`, message: 'must be one e-mail address such as ada@example.net' }] : []),
    ...nonAsciiInt(`${prefix}postalInfo`, details.postalInfo),
  ];
}

export const optionalDetails = {
  voice: phone.optional(),
  fax: phone.optional(),
  authInfo: authInfo.optional(),
  disclose: disclose.optional(),
};

export function detailsXml(details: Details, postalTypes?: PostalType[]): Content {
  return [
    postalInfoXml(details.postalInfo),
    phoneXml('voice', details.voice),
    phoneXml('fax', details.fax),
    contact.optional('email', details.email),
    authInfoXml(contact, details.authInfo),
    discloseXml(details.disclose, postalTypes),
  ];
}
