import { checkResults } from '../common/check';
import { created } from '../common/create';
import { actionResults } from '../common/pending-action';
import { transferState } from '../common/transfer';
import { contactInfo } from '../contact/info';
import { domainInfo } from '../domain/info';
import { renewed } from '../domain/renew';
import { EXTENSIONS } from '../extensions';
import { hostInfo } from '../host/info';
import { handshakeResult } from '../../registries/nominet/handshake';
import { releasePending } from '../../registries/nominet/release';
import { nominetNotices } from '../../registries/nominet/notices';
import { fredNotices, otherNotices } from '../../registries/shared/notices';
import { verisignNotices } from '../../registries/verisign/notices';
import { balances } from '../../registries/shared/balance';
import { maintenanceInfo } from '../service/maintenance';
import { ParserIndex } from './parser-index';

/** Data is read by what it is, not by what was asked: a poll or a raw command can bring any of these. */
export const READINGS = new ParserIndex([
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
export const NOTICES = new ParserIndex(otherNotices);

/** These are not the standard's shapes, so they keep their URI where a login maps it to a standard one. */
export const NOTICES_UNDER_OWN_URI = new ParserIndex(fredNotices);

export const EXTENSION_READINGS = EXTENSIONS.map(({ name, parsers }) => ({
  name,
  catalogue: new ParserIndex(parsers),
}));
