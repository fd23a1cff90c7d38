import { checkResults } from '../common/check';
import { created } from '../common/create';
import { actionResults } from '../common/pending-action';
import { transferState } from '../common/transfer';
import { contactInfo } from '../contact/info';
import { domainInfo } from '../domain/info';
import { renewed } from '../domain/renew';
import { EXTENSIONS } from '../extensions';
import { hostInfo } from '../host/info';
import { handshakeResult } from '../nominet/handshake';
import { releasePending } from '../nominet/release';
import { nominetNotices } from '../notices/nominet';
import { fredNotices, otherNotices } from '../notices/others';
import { verisignNotices } from '../notices/verisign';
import { balances } from '../service/balance';
import { maintenanceInfo } from '../service/maintenance';
import { Catalogue } from './catalogue';

/** Data is read by what it is, not by what was asked: a poll or a raw command can bring any of these. */
export const READINGS = new Catalogue([
  domainInfo,
  contactInfo,
  hostInfo,
  renewed,
  ...Object.values(checkResults),
  ...Object.values(created),
  ...Object.values(transferState),
  ...Object.values(actionResults),
  ...balances,
  maintenanceInfo,
  handshakeResult,
  releasePending,
  ...verisignNotices,
  ...nominetNotices,
]);

/** Tried only on a registry message that holds none of the above. */
export const NOTICES = new Catalogue(otherNotices);

/** These are not the standard's shapes, so they keep their URI where a login maps it to a standard one. */
export const NOTICES_UNDER_OWN_URI = new Catalogue(fredNotices);

export const EXTENSION_READINGS = EXTENSIONS.map(({ name, readings }) => ({
  name,
  catalogue: new Catalogue(readings),
}));
