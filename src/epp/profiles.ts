import type { Traits } from './dialect';
import { STRONG_LENGTH } from './inputs/auth-info';
import type { URIS } from './namespaces';

/** What is known of a registry platform. */
export interface Profile {
  traits: Traits;
  maxCheckNames?: number;
  /** What the platform is of little use without. A login that does not get these says so. */
  expects: (keyof typeof URIS)[];
}

const profiles = {
  generic: { traits: {}, expects: [] },
  verisign: {
    traits: {
      subProducts: { com: 'dotCOM', net: 'dotNET', cc: 'dotCC', tv: 'dotTV' },
      thin: ['com', 'net'],
      hostAttributes: false,
    },
    expects: ['namestore'],
  },
  nomulus: {
    traits: {
      hostAttributes: false,
      thin: true,
      yearsOnly: true,
      maxSigLife: false,
      feePhases: false,
      authCodeLength: STRONG_LENGTH,
    },
    maxCheckNames: 50,
    expects: [],
  },
  nominet: {
    traits: { hostAttributes: false, postalType: 'loc' },
    expects: ['std-notifications', 'std-release', 'std-handshake', 'contact-nom-ext'],
  },
  hexonet: { traits: {}, expects: ['keyvalue'] },
} satisfies Record<string, Profile>;

export type ProfileName = keyof typeof profiles;

export const PROFILES: Record<ProfileName, Profile> = profiles;
