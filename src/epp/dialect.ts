import type { FeeVersion } from './extensions/fee/versions';

/** The ways in which registries differ. A profile presets some, and a login's configuration has the last word. */
export interface Traits {
  /** Name servers are always attributes of the domain, or never. Unset, they are where there are no host objects. */
  hostAttributes?: boolean;
  /** The only type of postal info that the registry takes. */
  postalType?: 'int' | 'loc' | 'any';
  /** Domains have no contacts: all of them, or those under these suffixes. */
  thin?: boolean | string[];
  yearsOnly?: boolean;
  /** Whether a signature lifetime may be asked for. */
  maxSigLife?: boolean;
  feeVersion?: FeeVersion;
  /** Whether a price check may name a launch phase. */
  feePhases?: boolean;
  /** The registry behind a shared endpoint, by suffix. */
  subProducts?: Record<string, string>;
  /** The registry sells names with emoji or other symbols, which IDNA2008 excludes. */
  emoji?: boolean;
  /** The registry erases what a contact's `chg` leaves out. */
  wholeContactUpdate?: boolean;
  /** Of the auth codes that eppq generates. */
  authCodeLength?: number;
}

/** A login's profile, with the traits that its configuration sets. */
export interface Platform extends Traits {
  profile?: string;
}

/** What a command must know of the login that it is written for. */
export interface Dialect extends Traits {
  /** Without host objects, name servers are attributes of the domain. */
  hostObjects: boolean;
  maxCheckNames: number;
  /** The registry offers RFC 9154, and so takes auth codes of 128 bits. */
  secureAuthInfo?: boolean;
  /** The objects and extensions that the login announced, as standard URIs. */
  services?: readonly string[];
}

/** The first of these that the login announced. */
export function firstNegotiated<Uri extends string>({ services = [] }: Dialect, ...uris: Uri[]): Uri | undefined {
  return uris.find((uri) => services.includes(uri));
}

/** The longest of these suffixes that the name lies under. */
export function suffixOf(name: string, suffixes: string[]): string | undefined {
  return suffixes.filter((suffix) => name.endsWith(`.${suffix}`)).sort((a, b) => b.length - a.length)[0];
}
