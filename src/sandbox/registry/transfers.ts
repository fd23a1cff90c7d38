import { randomBytes } from 'node:crypto';
import type { XmlNode } from '../../xml/write';
import { book, release, reserve } from '../billing/bills';
import { keyTag, TAGS } from '../protocol/namespaces';
import { extend } from './grace';
import { contactsOf, link, unlink } from './links';
import type { Contact, Domain, Transfer, Transferable, TransferStatus } from './objects';
import type { Registry } from './registry';
import { later } from './schedule';

const NOTICE_TEXTS: Record<TransferStatus, string> = {
  pending: 'Transfer requested.',
  clientApproved: 'Transfer approved.',
  clientRejected: 'Transfer rejected.',
  clientCancelled: 'Transfer cancelled.',
  serverApproved: 'Transfer approved automatically.',
};

type Side = 'gaining' | 'losing';
type TransferDetails = Pick<Transfer, 'gaining' | 'reDate' | 'exDate' | 'bill'>;

export function beginTransfer(registry: Registry, object: Transferable, terms: TransferDetails): Transfer {
  const transfer: Transfer = {
    ...terms,
    trStatus: 'pending',
    losing: object.sponsor,
    acDate: later(terms.reDate, registry.settings.autoApproveMs),
  };
  object.transfer = transfer;
  if (transfer.bill) reserve(registry, transfer.bill);
  transfer.cancelAutoApproval = registry.schedule.at(transfer.acDate, () => {
    endTransfer(registry, object, transfer, 'serverApproved');
  });
  notify(registry, object, transfer, ['losing'], transfer.reDate);
  return transfer;
}

export function endTransfer(registry: Registry, object: Transferable, transfer: Transfer, end: TransferStatus): void {
  transfer.cancelAutoApproval?.();
  transfer.trStatus = end;
  transfer.acDate = registry.now();
  if (end === 'clientApproved' || end === 'serverApproved') handOver(registry, object, transfer);
  else callOff(registry, transfer);
  registry.replicate(object);
  notify(registry, object, transfer, ['gaining', 'losing'], transfer.acDate);
}

export function transferData({ kind, name }: Transferable, transfer: Transfer): XmlNode {
  const tag = TAGS[kind];
  return tag('trnData', [
    keyTag(kind, name),
    tag('trStatus', transfer.trStatus),
    tag('reID', transfer.gaining),
    tag('reDate', transfer.reDate),
    // Once a transfer has ended, acID names the client that ended it.
    tag('acID', transfer.trStatus === 'clientCancelled' ? transfer.gaining : transfer.losing),
    tag('acDate', transfer.acDate),
    tag.optional('exDate', transfer.exDate),
  ]);
}

function handOver(registry: Registry, object: Transferable, { gaining, acDate, exDate, bill }: Transfer): void {
  for (const moved of [object, ...(object.kind === 'domain' ? object.subordinates : [])]) {
    moved.sponsor = gaining;
    moved.trDate = acDate;
  }
  if (registry.settings.replaceOnTransfer) {
    object.authInfo = randomBytes(12).toString('base64url');
    if (object.kind === 'domain') copyContacts(registry, object, acDate);
  }
  if (object.kind !== 'domain' || !exDate || !bill) return;
  extend(registry, object, exDate, 'transferPeriod', bill);
  book(registry, bill, acDate);
}

/** The new sponsor gets contacts of its own, and the originals stay where they were. */
function copyContacts(registry: Registry, domain: Domain, crDate: string): void {
  const { sponsor } = domain;
  const copyOf = ({ postalInfo, voice, fax, email, disclose }: Contact): Contact => ({
    ...{ kind: 'contact', name: `copy-${randomBytes(5).toString('hex')}`, roid: registry.nextRoid() },
    ...{ sponsor, crID: sponsor, crDate, statuses: [], authInfo: '', usedBy: new Set() },
    ...{ postalInfo, voice, fax, email, disclose },
  });
  const copies = new Map(contactsOf(domain).map((contact) => [contact, copyOf(contact)]));
  for (const copy of copies.values()) registry.contacts.set(copy.name, copy);
  unlink(domain);
  domain.registrant &&= copies.get(domain.registrant);
  domain.contacts = domain.contacts.map(({ type, contact }) => ({ type, contact: copies.get(contact) ?? contact }));
  link(domain);
}

function callOff(registry: Registry, transfer: Transfer): void {
  if (transfer.bill) release(registry, transfer.bill);
  transfer.exDate = transfer.bill = undefined;
}

function notify(registry: Registry, object: Transferable, transfer: Transfer, sides: Side[], date: string): void {
  const { trStatus } = transfer;
  const message = { name: object.name, trStatus, date, text: NOTICE_TEXTS[trStatus] };
  const data = transferData(object, transfer);
  const told = sides.filter((side) => ['both', side].includes(registry.settings.transferNotices));
  for (const side of told) registry.notify(transfer[side], { ...message, data });
}
