import { HOLDER } from '../support/engine';

export const name = 'example.test';
const host = 'ns1.example.net';
const id = 'holder1';
export const authInfo = 'Code-123';
const dsData = { keyTag: 1, alg: 13, digestType: 2, digest: 'AB'.repeat(32) };

/**
 * Every kind of write, as login, command and data, in an order in which each is valid once the domain exists. The last
 * column is the frame that a composed command sends.
 */
export const WRITES = [
  ['a', 'createContact', { id, ...HOLDER, authInfo }],
  ['a', 'updateContact', { id, chg: { email: 'new@example.net', city: 'Galway' } }],
  ['a', 'createHost', { name: host }],
  ['a', 'updateHost', { name: host, add: { status: 'clientDeleteProhibited' } }],
  ['a', 'updateHost', { name: host, rem: { status: 'clientDeleteProhibited' }, chg: { name: 'ns2.example.net' } }],
  ['a', 'createDomain', { name: 'made-up.test' }],
  ['a', 'createDomain', { name: 'given.test', authInfo, period: 2 }],
  ['a', 'renewDomain', { name, period: 2 }],
  ['a', 'updateDomain', { name, add: { contacts: { tech: id } }, chg: { registrant: id } }],
  ['a', 'updateDomain', { name, extension: { secDNS: { add: { dsData } } } }],
  ['a', 'updateNameservers', { name, ns: ['ns2.example.net'] }, 'updateDomain'],
  ['a', 'updateAutoRenew', { name: 'given.test', autoRenew: false }, 'updateDomain'],
  ['b', 'transferDomain', { name, op: 'request', authInfo }],
  ['a', 'transferDomain', { name, op: 'reject' }],
  ['b', 'transferDomain', { name, op: 'request', authInfo }],
  ['b', 'transferDomain', { name, op: 'cancel' }],
  ['b', 'transferDomain', { name, op: 'request', authInfo }],
  ['a', 'transferDomain', { name, op: 'approve' }],
  ['b', 'transferContact', { id, op: 'request', authInfo }],
  ['a', 'transferContact', { id, op: 'approve' }],
  ['b', 'deleteDomain', { name }],
  ['b', 'deleteContact', { id }],
  ['a', 'deleteHost', { name: 'ns2.example.net' }],
];
