import { defineRegistry } from '../../catalog/registry-module';
import { namestore } from './namestore';
import { verisignNotices } from './notices';
import { sync } from './sync';
import { VERISIGN_URIS } from './uris';

export const verisign = defineRegistry({
  name: 'verisign',
  title: 'Verisign',
  uris: VERISIGN_URIS,
  extensions: [namestore, sync],
  notices: verisignNotices,
  profile: {
    traits: {
      subProducts: { com: 'dotCOM', net: 'dotNET', cc: 'dotCC', tv: 'dotTV' },
      thin: ['com', 'net'],
      hostAttributes: false,
    },
    expects: ['namestore'],
  },
});
