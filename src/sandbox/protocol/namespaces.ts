import { vocabulary } from '../../xml/write';

export const URI = {
  epp: 'urn:ietf:params:xml:ns:epp-1.0',
  domain: 'urn:ietf:params:xml:ns:domain-1.0',
  contact: 'urn:ietf:params:xml:ns:contact-1.0',
  host: 'urn:ietf:params:xml:ns:host-1.0',
  secDNS: 'urn:ietf:params:xml:ns:secDNS-1.1',
  rgp: 'urn:ietf:params:xml:ns:rgp-1.0',
  fee: 'urn:ietf:params:xml:ns:epp:fee-1.0',
  balance: 'http://www.verisign.com/epp/balance-1.0',
  lowBalance: 'http://www.verisign.com/epp/lowbalance-poll-1.0',
  loginSec: 'urn:ietf:params:xml:ns:epp:loginSec-1.0',
};

export const KINDS = ['domain', 'contact', 'host'] as const;
export type Kind = (typeof KINDS)[number];

export const EXTENSION_URIS = [URI.secDNS, URI.rgp, URI.fee, URI.loginSec];

/** The element builder of each namespace. */
export const TAGS = {
  epp: vocabulary(URI.epp),
  domain: vocabulary(URI.domain, 'domain'),
  contact: vocabulary(URI.contact, 'contact'),
  host: vocabulary(URI.host, 'host'),
  secDNS: vocabulary(URI.secDNS, 'secDNS'),
  rgp: vocabulary(URI.rgp, 'rgp'),
  fee: vocabulary(URI.fee, 'fee'),
  balance: vocabulary(URI.balance, 'balance'),
  lowBalance: vocabulary(URI.lowBalance, 'lowbalance-poll'),
  loginSec: vocabulary(URI.loginSec, 'loginSec'),
};

/** The name of the element that identifies an object. */
export const keyOf = (kind: Kind) => (kind === 'contact' ? 'id' : 'name');

export const keyTag = (kind: Kind, name: string) => TAGS[kind](keyOf(kind), name);
