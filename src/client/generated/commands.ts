// Generated from the command definitions by `npm run generate`. Do not edit.
import type { Method } from '../methods';

export const COMMAND_NAMES = [
  'checkDomain',
  'infoDomain',
  'createDomain',
  'renewDomain',
  'transferDomain',
  'updateDomain',
  'deleteDomain',
  'restoreDomain',
  'updateNameservers',
  'updateAutoRenew',
  'dumpDomains',
  'checkContact',
  'infoContact',
  'createContact',
  'transferContact',
  'updateContact',
  'deleteContact',
  'checkHost',
  'infoHost',
  'createHost',
  'updateHost',
  'deleteHost',
  'releaseDomain',
  'acceptHandshake',
  'rejectHandshake',
  'balance',
  'infoMaintenance',
  'hello',
  'poll',
  'sendCommand',
] as const;

export interface Commands {
  /** Whether names can be registered. */
  checkDomain: Method<'checkDomain'>;
  /** A domain's state; with `follow`, that of its contacts and hosts too. */
  infoDomain: Method<'infoDomain'>;
  /** Registers a name. */
  createDomain: Method<'createDomain'>;
  /** Extends a registration. */
  renewDomain: Method<'renewDomain'>;
  /** Requests, queries, approves, rejects or cancels a domain's transfer. */
  transferDomain: Method<'transferDomain'>;
  /** Changes a domain's name servers, contacts, statuses or auth code. */
  updateDomain: Method<'updateDomain'>;
  /** Deletes a domain. */
  deleteDomain: Method<'deleteDomain'>;
  /** Brings a deleted domain back, or sends the report on that. */
  restoreDomain: Method<'restoreDomain'>;
  /** Makes a domain's name servers equal to `ns`; an empty list removes all. */
  updateNameservers: Method<'updateNameservers'>;
  /** Sets `clientRenewProhibited` for `false`, and removes it for `true`. The registry may still renew and charge. */
  updateAutoRenew: Method<'updateAutoRenew'>;
  /** One info for each name. It fails only if every name does. */
  dumpDomains: Method<'dumpDomains'>;
  /** Whether contact ids are free. */
  checkContact: Method<'checkContact'>;
  /** A contact's state. */
  infoContact: Method<'infoContact'>;
  /** Creates a contact. */
  createContact: Method<'createContact'>;
  /** Requests, queries, approves, rejects or cancels a contact's transfer. */
  transferContact: Method<'transferContact'>;
  /** Changes a contact's details or statuses. */
  updateContact: Method<'updateContact'>;
  /** Deletes a contact. */
  deleteContact: Method<'deleteContact'>;
  /** Whether host names are free. */
  checkHost: Method<'checkHost'>;
  /** A host's state. */
  infoHost: Method<'infoHost'>;
  /** Creates a host. */
  createHost: Method<'createHost'>;
  /** Changes a host's addresses, statuses or name. */
  updateHost: Method<'updateHost'>;
  /** Deletes a host. */
  deleteHost: Method<'deleteHost'>;
  /** At Nominet, hands a domain to another registrar. */
  releaseDomain: Method<'releaseDomain'>;
  /** At Nominet, takes the domains that another registrar has released. */
  acceptHandshake: Method<'acceptHandshake'>;
  /** At Nominet, turns a release down. */
  rejectHandshake: Method<'rejectHandshake'>;
  /** The account's funds, as the registry states them. */
  balance: Method<'balance'>;
  /** One maintenance window; with no `id`, all of them as `items`. */
  infoMaintenance: Method<'infoMaintenance'>;
  /** The registry's greeting. */
  hello: Method<'hello'>;
  /** Reads the oldest registry message, whose id is in the reply's `queue`, or acknowledges one. */
  poll: Method<'poll'>;
  /** Sends a frame of your own. */
  sendCommand: Method<'sendCommand'>;
}
