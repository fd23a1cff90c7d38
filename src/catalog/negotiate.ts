import type { Dialect, Platform, Traits } from '../epp/dialect';
import { FEE_URIS, feeUri } from '../epp/extensions/fee/versions';
import { standardUri, type UriMap, URIS } from '../epp/namespaces';
import type { Greeting } from '../epp/service/hello';
import type { NegotiatedServices, Services } from '../epp/service/login';
import { omitUndefined, unique } from '../util/values';
import type { Catalog } from './catalog';

/** In a configured list of extensions, this stands for the best version of the fee extension. */
export const ANY_FEE_VERSION = 'fee';

const CORE_OBJECTS: string[] = [URIS.domain, URIS.contact, URIS.host];

/** The settings of a login that say which platform its registry runs, and how it differs. */
export interface PlatformSettings {
  catalog: Catalog;
  platform?: Platform;
}

/**
 * Chooses the services to announce at login: the configured ones, or else those that both the registry and the catalog
 * have. Announcing everything in the greeting would include extensions that the account may not use, and the registry
 * could then send data that we cannot parse.
 */
export function negotiate(
  greeting: Greeting,
  settings: PlatformSettings & Partial<Services> & { namespaces: UriMap },
): NegotiatedServices {
  const standard = (list: string[]) => new Set(list.map((uri) => standardUri(uri, settings.namespaces)));
  const offered = standard([...greeting.objects, ...greeting.extensions]);
  const supported = settings.catalog.services.filter((uri) => uri !== URIS.epp && !FEE_URIS.includes(uri));
  // Registries disagree on which services are objects, so each is announced in the same list as in the greeting.
  const asObjects = standard([...greeting.objects, ...CORE_OBJECTS]);
  const common = (isObject: boolean) => supported.filter((uri) => offered.has(uri) && asObjects.has(uri) === isObject);

  // Only one fee version is announced, or the registry could answer in either. A configured version is announced even
  // if the greeting does not offer it.
  const { feeVersion } = traitsOf(settings);
  const fee = feeVersion ? feeUri(feeVersion) : FEE_URIS.find((uri) => offered.has(uri));
  const resolve = (uri: string) =>
    uri === ANY_FEE_VERSION || (feeVersion && FEE_URIS.includes(uri)) ? (fee ?? []) : uri;

  const objects = unique(settings.objects ?? common(true));
  return {
    objects,
    extensions: unique((settings.extensions ?? [...common(false), ANY_FEE_VERSION]).flatMap(resolve)),
    language: greeting.languages.find((language) => language === 'en') ?? greeting.languages[0] ?? 'en',
    hostObjects: offered.has(URIS.host) || objects.includes(URIS.host),
    secureAuthInfo: offered.has(URIS['secure-authinfo-transfer']) || undefined,
  };
}

/** The short names of the services that the login's profile expects and that were not negotiated. */
export function missingServices({ profile, uris }: Catalog, { objects, extensions }: Services): string[] {
  const announced = [...objects, ...extensions];
  return profile.expects.filter((name) => !announced.includes(uris[name] ?? name));
}

/** The profile's traits, overridden by the login's own. */
export function traitsOf({ catalog, platform: { profile, ...own } = {} }: PlatformSettings): Traits {
  const preset = catalog.profile.traits;
  const subProducts = (preset.subProducts ?? own.subProducts) && { ...preset.subProducts, ...own.subProducts };
  return { ...preset, ...omitUndefined(own), subProducts };
}

/** Combines the login's traits and negotiated services into the `Dialect` that commands are planned with. */
export function dialectOf(
  services: NegotiatedServices,
  settings: PlatformSettings & { maxCheckNames: number },
): Dialect {
  const traits = traitsOf(settings);
  const { hostAttributes = !services.hostObjects } = traits;
  return {
    ...traits,
    hostObjects: !hostAttributes,
    maxCheckNames: settings.maxCheckNames,
    services: [...services.objects, ...services.extensions],
    secureAuthInfo: services.secureAuthInfo,
  };
}
