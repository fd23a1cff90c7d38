import { omitUndefined } from '../../util/values';
import type { AppliedExtensions, PlanContext } from '../command';
import { UnreadableLookUp } from '../common/look-up';
import { URIS } from '../namespaces';
import type { Response } from '../response/response';
import type { Details } from './details';
import type { ContactInfo } from './info';
import { type PostalInfo, postalTypesOf } from './postal-info';

/** The details besides the postal info that a `chg` repeats, at a registry that erases what is left out. */
export type KeptDetails = Pick<Details, 'voice' | 'fax' | 'email' | 'disclose'>;

/**
 * Builds a complete `chg` for a registry that erases omitted fields: the looked-up contact with the changes applied.
 * The changed postal infos come first, in their order. Throws if the update would erase something that the request did
 * not name.
 */
export function wholeContact(
  changed: PostalInfo[],
  { info, response }: { info: ContactInfo; response: Response },
  { dialect, extensions }: PlanContext,
): { postalInfo: PostalInfo[]; kept: KeptDetails } {
  const untouched = postalTypesOf(dialect).filter(
    (type) => info.postalInfo[type] && !changed.some((one) => one.type === type),
  );
  const postalInfo = [...changed, ...untouched.map((type) => ({ type }))].map((one): PostalInfo => ({
    ...info.postalInfo[one.type],
    ...omitUndefined(one),
  }));
  const { voice, fax, email, disclose } = info;

  const isComplete = ({ name, addr }: PostalInfo) => Boolean(name && addr?.city && addr.cc);
  // Some registries show a placeholder such as REDACTED, which must not be written back.
  const isShown = Object.keys(info.postalInfo).length > 0 && email?.includes('@');
  if (!isShown || !postalInfo.every(isComplete))
    throw new UnreadableLookUp('a name, an address and an e-mail address, and this registry erases what is left out');
  const unsent = unsentParts(response, extensions);
  if (unsent.length > 0)
    throw new UnreadableLookUp(
      `a contact that eppq can send back in full: the update would erase ${unsent.join(', ')}`,
    );
  return { postalInfo, kept: omitUndefined({ voice, fax, email, disclose }) };
}

/** Lists the contact's data that neither eppq nor an extension of the request would send back. */
function unsentParts({ unparsed = [], extension }: Response, { given, omitted }: AppliedExtensions): string[] {
  const isCovered = (namespace: string) => namespace !== URIS.contact && given.includes('xml');
  // The envelope and the statuses are no part of a `chg`.
  const elements = unparsed.filter(
    ({ namespace, name }) => namespace !== URIS.epp && name !== 'status' && !isCovered(namespace),
  );
  const erased = omitted.filter((name) => extension?.[name] !== undefined);
  return [...elements.slice(0, 5).map(({ name }) => `<${name}>`), ...erased.map((name) => `extension.${name}`)];
}
