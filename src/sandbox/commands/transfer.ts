import { Fields } from '../protocol/fields';
import { URI } from '../protocol/namespaces';
import type { Reply } from '../protocol/response';
import { Refusal } from '../protocol/results';
import { contactId, dnsName } from '../protocol/values';
import type { Transferable, TransferStatus } from '../registry/objects';
import type { Objects } from '../registry/replica';
import { later } from '../registry/schedule';
import { isPendingTransfer } from '../registry/statuses';
import { beginTransfer, endTransfer, transferData } from '../registry/transfers';
import { type AuthInfo, readAuthInfo, requireAuthInfo } from './auth-info';
import type { Context } from './context';
import { readPeriod, transferExtension } from './domain/period';
import { payableBill } from './fee/guards';
import { receiptTag } from './fee/receipt';
import { existing, refusalAbout, requireAllowed, requireSponsor } from './guards';

interface Input {
  authInfo?: AuthInfo;
  months?: number;
}

export function transferDomain(context: Context): Reply {
  const fields = new Fields(context.body, ['name', 'period', 'authInfo']);
  const input = { months: fields.optional('period', readPeriod), authInfo: fields.optional('authInfo', readAuthInfo) };
  return transfer(context, existing(objectsFor(context).domains, 'domain', dnsName(fields.one('name'))), input);
}

export function transferContact(context: Context): Reply {
  const fields = new Fields(context.body, ['id', 'authInfo']);
  const input = { authInfo: fields.optional('authInfo', readAuthInfo) };
  return transfer(context, existing(objectsFor(context).contacts, 'contact', contactId(fields.one('id'))), input);
}

function objectsFor({ registry, op }: Context): Objects {
  return op === 'query' ? registry.readable() : registry;
}

function transfer(context: Context, object: Transferable, input: Input): Reply {
  if (context.op !== 'request' && context.extensions.has(URI.fee)) {
    throw new Refusal(2103, 'of the transfer commands, only the request acknowledges a fee');
  }
  switch (context.op) {
    case 'request':
      return request(context, object, input);
    case 'query':
      return query(context, object, input);
    case 'approve':
      return end(context, object, 'clientApproved');
    case 'reject':
      return end(context, object, 'clientRejected');
    case 'cancel':
      return end(context, object, 'clientCancelled');
    default:
      throw new Refusal(2001, '<transfer> takes as op: request, query, approve, reject, cancel');
  }
}

function request(context: Context, object: Transferable, { authInfo, months }: Input): Reply {
  const { registry, registrar, now } = context;
  if (object.sponsor === registrar) throw refusalAbout(object, 2106, 'is yours already');
  if (!authInfo) throw new Refusal(2003, 'a transfer request needs <authInfo>');
  requireAuthInfo(object, authInfo);
  if (isPendingTransfer(object)) throw refusalAbout(object, 2300, 'has a pending transfer');
  requireAllowed(object, 'Transfer');
  const { transferLockMs } = registry.settings;
  const lockedUntil = later(object.trDate ?? object.crDate, transferLockMs);
  if (object.kind === 'domain' && transferLockMs > 0 && now < lockedUntil) {
    throw refusalAbout(object, 2106, `is locked against transfers until ${lockedUntil}`);
  }
  const extension = object.kind === 'domain' ? transferExtension(object.exDate, months, now) : undefined;
  const bill = extension && payableBill(context, 'transfer', object.name, extension.months);

  const begun = beginTransfer(registry, object, { gaining: registrar, reDate: now, exDate: extension?.exDate, bill });
  return {
    code: 1001,
    data: transferData(object, begun),
    extension: receiptTag(context, 'trnData', { charged: bill }),
  };
}

function query(context: Context, object: Transferable, { authInfo }: Input): Reply {
  const { registry, registrar } = context;
  const latest = object.transfer;
  const parties = registry.settings.infoNeedsAuthInfo ? [] : [latest?.gaining, latest?.losing];
  if (![object.sponsor, ...parties].includes(registrar)) {
    if (!authInfo) throw refusalAbout(object, 2201, 'shows its transfer to others only with the auth code');
    requireAuthInfo(object, authInfo);
  }
  if (!latest) throw refusalAbout(object, 2301, 'has never had a transfer');
  const charged = latest.gaining === registrar ? latest.bill : undefined;
  return { data: transferData(object, latest), extension: receiptTag(context, 'trnData', { charged }) };
}

function end(context: Context, object: Transferable, status: TransferStatus): Reply {
  const { registry, registrar } = context;
  const pending = object.transfer;
  if (pending?.trStatus !== 'pending') throw refusalAbout(object, 2301, 'has no pending transfer');
  if (status !== 'clientCancelled') requireSponsor(object, registrar);
  else if (pending.gaining !== registrar) throw refusalAbout(object, 2201, 'was requested by another registrar');

  const refunded = status === 'clientCancelled' && pending.bill ? [pending.bill] : [];
  endTransfer(registry, object, pending, status);
  return { data: transferData(object, pending), extension: receiptTag(context, 'trnData', { refunded }) };
}
