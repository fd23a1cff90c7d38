import { childNamed, type XmlElement } from '../../xml/element';
import { TELLS_OF_CHANGE } from '../common/objects';
import { actionResults } from '../common/pending-action';
import { transferEvent, transferState } from '../common/transfer';
import { URIS } from '../namespaces';
import type { Reader } from '../response/reader';
import { defineReading, type Reading } from '../response/response';

// Notices from registries that have no profile. Each gives its type and its object; the rest stays unparsed.
const ANYWHERE = /(?:)/;
const FRED = /^http:\/\/www\.nic\.cz\/xml\/epp\//;

const has = (name: string) => (element: XmlElement) => childNamed(element, name) !== undefined;
const readKey = (reader: Reader) => ({ name: reader.textOf('name'), id: reader.textOf('id') });
const change = (namespace: Reading['namespace'], element: string, read: Reading['read'] = readKey) =>
  defineReading(namespace, element, read, TELLS_OF_CHANGE);
const IS_LOW = { announces: () => 'balance.low' as const };

/** The standard's own shapes, under a registry's URI. */
const borrowed: Reading[] = [
  { ...transferState.domain, namespace: ANYWHERE, accepts: has('trStatus') },
  { ...actionResults.domain, namespace: ANYWHERE, accepts: has('name') },
  { ...actionResults.contact, namespace: ANYWHERE, accepts: has('id') },
];

export const fredNotices: Reading[] = [
  defineReading(
    FRED,
    'trnData',
    (reader) => ({
      ...readKey(reader),
      trStatus: 'serverApproved',
      reID: reader.textOf('clID'),
      acDate: reader.dateOf('trDate'),
    }),
    { announces: transferEvent },
  ),
  defineReading(
    FRED,
    'lowCreditData',
    (reader) => {
      const limit = reader.child('limit')?.textOf('credit');
      const creditThreshold = limit && { type: 'fixed', value: limit };
      return {
        zone: reader.textOf('zone'),
        availableCredit: reader.child('credit')?.textOf('credit'),
        creditThreshold,
      };
    },
    IS_LOW,
  ),
  change(FRED, 'delData'),
  change(FRED, 'idleDelData'),
];

const eurid = defineReading(
  /^http:\/\/www\.eurid\.eu\/xml\/epp\/poll-/,
  'pollData',
  (reader) => {
    const objectType = reader.textOf('objectType');
    return {
      [objectType === 'DOMAIN' ? 'name' : 'id']: reader.textOf('object'),
      objectType,
      context: reader.textOf('context'),
      action: reader.textOf('action'),
      code: reader.textOf('code'),
      detail: reader.textOf('detail'),
    };
  },
  {
    announces: ({ action = '' }) =>
      /^(QUARANTINED|SUSPENDED|SEIZED|DELETED)$/.test(action) ? 'object.changed' : undefined,
  },
);

export const otherNotices: Reading[] = [
  ...borrowed,
  ...fredNotices,
  eurid,
  // The example in RFC 5730, which some servers follow.
  defineReading(ANYWHERE, 'msg', (reader) => ({ creditLimit: reader.textOf('limit'), balance: reader.textOf('bal') }), {
    ...IS_LOW,
    accepts: has('bal'),
  }),
  // .be, .it, .cl, .nl and .at
  change(URIS.contact, 'delete'),
  change(/^http:\/\/www\.nic\.it\//, 'chgStatusMsgData'),
  {
    ...change(/:pollryrr-/, 'pollt', (reader) => ({ name: reader.child('changeState')?.textOf('name') })),
    accepts: has('changeState'),
  },
  change(/^http:\/\/rxsd\.domain-registry\.nl\//, 'registryContactsDeleteData', (reader) => ({
    ids: reader.textsOf('id'),
  })),
  {
    ...change(/^http:\/\/www\.nic\.at\//, 'message', (reader) => ({
      name: reader
        .child('data')
        ?.all('entry')
        .find(({ element }) => element.attributes.name === 'domain')
        ?.text(),
    })),
    accepts: ({ attributes }) => attributes.type === 'domain-deleted',
  },
];
