const BASE = 'http://www.nominet.org.uk/epp/xml/';

export const NOMINET_URIS = {
  'contact-nom-ext': `${BASE}contact-nom-ext-1.0`,
  'std-release': `${BASE}std-release-1.0`,
  'std-handshake': `${BASE}std-handshake-1.0`,
  'std-notifications': `${BASE}std-notifications-1.2`,
};
