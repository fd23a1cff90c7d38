import { unique } from '../../util/values';
import { type Platform, traitsOf } from '../dialect';
import { FEE_URIS, feeUri } from '../extensions/fee/versions';
import { withLongPasswords } from '../extensions/login-sec';
import { commandFrame, type Frame } from '../frame';
import { epp, standardUri, type UriMap, URIS } from '../namespaces';
import type { Greeting } from './hello';

/** What a login announces, as standard URIs. */
export interface Services {
  objects: string[];
  extensions: string[];
}

export interface NegotiatedServices extends Services {
  language: string;
  /** Whether the registry has host objects, even if this login does not announce them. */
  hostObjects: boolean;
  /** Whether the registry offers RFC 9154, even if this login does not announce it. */
  secureAuthInfo?: boolean;
}

/** In a configured list of extensions, this stands for the best version of the fee extension. */
export const ANY_FEE_VERSION = 'fee';

const CORE_OBJECTS: string[] = [URIS.domain, URIS.contact, URIS.host];
const SPOKEN: string[] = Object.values(URIS).filter((uri) => uri !== URIS.epp && !FEE_URIS.includes(uri));

/**
 * What was configured, else what the registry offers and eppq speaks. Echoing the whole offer would announce
 * extensions that the account may not use, and invite data that we cannot read.
 */
export function negotiate(
  greeting: Greeting,
  configured: Partial<Services> & { platform?: Platform },
  uris: UriMap,
): NegotiatedServices {
  const standard = (list: string[]) => new Set(list.map((uri) => standardUri(uri, uris)));
  const offered = standard([...greeting.objects, ...greeting.extensions]);
  // Registries disagree on what is an object, so each service goes back in the list that it came in.
  const asObjects = standard([...greeting.objects, ...CORE_OBJECTS]);
  const common = (isObject: boolean) => SPOKEN.filter((uri) => offered.has(uri) && asObjects.has(uri) === isObject);

  // With two versions announced, a registry may answer in either. A configured one holds even if it is not offered.
  const { feeVersion } = traitsOf(configured.platform ?? {});
  const fee = feeVersion ? feeUri(feeVersion) : FEE_URIS.find((uri) => offered.has(uri));
  const resolve = (uri: string) =>
    uri === ANY_FEE_VERSION || (feeVersion && FEE_URIS.includes(uri)) ? (fee ?? []) : uri;

  const objects = unique(configured.objects ?? common(true));
  return {
    objects,
    extensions: unique((configured.extensions ?? [...common(false), ANY_FEE_VERSION]).flatMap(resolve)),
    language: greeting.languages.find((language) => language === 'en') ?? greeting.languages[0] ?? 'en',
    hostObjects: offered.has(URIS.host) || objects.includes(URIS.host),
    secureAuthInfo: offered.has(URIS['secure-authinfo-transfer']) || undefined,
  };
}

export interface Credentials {
  login: string;
  password: string;
  newPassword?: string;
}

export function loginFrame(
  { login, password, newPassword }: Credentials,
  agreement: NegotiatedServices,
  uris: UriMap,
): Frame {
  const list = (element: string, standard: string[]) => standard.map((uri) => epp(element, uris[uri] ?? uri));
  // Without loginSec, a long password goes as it is: many registries take more than the schema's 16 characters.
  const { pw, newPW, node } = agreement.extensions.includes(URIS.loginSec)
    ? withLongPasswords(password, newPassword)
    : { pw: password, newPW: newPassword, node: undefined };
  return commandFrame(
    epp('login', [
      epp('clID', login),
      epp('pw', pw),
      epp.optional('newPW', newPW),
      epp('options', [epp('version', '1.0'), epp('lang', agreement.language)]),
      epp('svcs', [
        list('objURI', agreement.objects),
        epp.optional('svcExtension', list('extURI', agreement.extensions)),
      ]),
    ]),
    node && [node],
  );
}

export const logoutFrame = commandFrame(epp('logout'));
