import type { XmlElement } from '../../xml/element';
import type { XmlNode } from '../../xml/write';
import { Fields } from '../protocol/fields';
import { TAGS } from '../protocol/namespaces';
import { Refusal } from '../protocol/results';
import { collapse, line } from '../protocol/values';
import { contactsOf } from '../registry/links';
import type { Transferable } from '../registry/objects';
import type { Context } from './context';
import { refusalAbout } from './guards';

export interface AuthInfo {
  pw: string;
  /** Says that `pw` is the code of one of the domain's contacts. */
  roid?: string;
}

export function readAuthInfo(element: XmlElement): AuthInfo {
  const fields = new Fields(element, ['pw', 'ext']);
  if (fields.many('ext').length > 0) throw new Refusal(2102, 'auth codes are given as <pw>');
  const pw = fields.one('pw');
  return { pw: line(pw), roid: pw.attributes.roid && collapse(pw.attributes.roid) };
}

/** An object without an auth code matches none. */
export function requireAuthInfo(object: Transferable, { pw, roid = object.roid }: AuthInfo): void {
  const holders = [object, ...(object.kind === 'domain' ? contactsOf(object) : [])];
  if (pw !== '' && holders.some((holder) => holder.roid === roid && holder.authInfo === pw)) return;
  throw refusalAbout(object, 2202, 'has another auth code');
}

export function requireReadable({ registry, registrar }: Context, object: Transferable, authInfo?: AuthInfo): void {
  if (authInfo) requireAuthInfo(object, authInfo);
  else if (registry.settings.infoNeedsAuthInfo && object.sponsor !== registrar) {
    throw refusalAbout(object, 2201, 'is shown to other registrars only with its auth code');
  }
}

export function authInfoTag(
  { registry, registrar }: Context,
  { kind, sponsor, authInfo }: Transferable,
): XmlNode | undefined {
  const isShown = registrar === sponsor && authInfo !== '' && !registry.settings.hideAuthInfo;
  return isShown ? TAGS[kind]('authInfo', TAGS[kind]('pw', authInfo)) : undefined;
}
