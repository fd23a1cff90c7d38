import { defineRegistry } from '../../catalog/registry-module';
import { nominetContact } from './contact';
import { acceptHandshake, rejectHandshake } from './handshake';
import { nominetNotices } from './notices';
import { releaseDomain } from './release';
import { NOMINET_URIS } from './uris';

export const nominet = defineRegistry({
  name: 'nominet',
  title: 'Nominet',
  uris: NOMINET_URIS,
  commands: { releaseDomain, acceptHandshake, rejectHandshake },
  extensions: [nominetContact],
  notices: nominetNotices,
  profile: {
    traits: { hostAttributes: false, postalType: 'loc' },
    expects: ['std-notifications', 'std-release', 'std-handshake', 'contact-nom-ext'],
  },
});
