const BASE = 'http://www.verisign.com/epp/';

/**
 * Verisign's own namespaces. Those for balance and IDN are in `shared`, because other registries have these features.
 */
export const VERISIGN_URIS = {
  namestore: 'http://www.verisign-grs.com/epp/namestoreExt-1.1',
  'lowbalance-poll': `${BASE}lowbalance-poll-1.0`,
  'rgp-poll': `${BASE}rgp-poll-1.0`,
  sync: `${BASE}sync-1.0`,
};
