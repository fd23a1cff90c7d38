import { contactId, dnsName, Fields } from '../protocol/fields';
import type { Reply } from '../protocol/response';
import { beginRedemption, refundGracePeriods } from '../registry/lifecycle';
import { type Contact, type Domain, type Host, removeDomain, setParent } from '../registry/objects';
import { receiptTag } from './billing';
import { type Context, refusalAbout, requireAllowed, requireExisting, requireSponsor, updateStamp } from './handler';

export function deleteDomain(context: Context): Reply {
  const { registry, registrar, body, ids, now } = context;
  const domain = requireExisting(registry.domains, 'domain', dnsName(new Fields(body, ['name']).one('name')));
  requireSponsor(domain, registrar);
  requireAllowed(domain, 'Delete');
  requireNoSubordinates(domain);

  const gracePeriods = refundGracePeriods(registry, domain, now);
  const isRedeemable = registry.settings.redemptionMs > 0 && !gracePeriods.some(({ status }) => status === 'addPeriod');
  if (isRedeemable) beginRedemption(registry, Object.assign(domain, updateStamp(context)), ids, now);
  else removeDomain(registry, domain);
  const extension = receiptTag(context, 'delData', { refunded: gracePeriods.map(({ bill }) => bill) });
  return { code: isRedeemable ? 1001 : 1000, extension };
}

export function deleteContact({ registry, registrar, body }: Context): Reply {
  const contact = requireExisting(registry.contacts, 'contact', contactId(new Fields(body, ['id']).one('id')));
  requireSponsor(contact, registrar);
  requireAllowed(contact, 'Delete');
  requireUnlinked(contact);

  registry.contacts.delete(contact.name);
  return {};
}

export function deleteHost({ registry, registrar, body }: Context): Reply {
  const host = requireExisting(registry.hosts, 'host', dnsName(new Fields(body, ['name']).one('name')));
  requireSponsor(host, registrar);
  requireAllowed(host, 'Delete');
  requireUnlinked(host);

  setParent(host, undefined);
  registry.hosts.delete(host.name);
  return {};
}

function requireNoSubordinates(domain: Domain): void {
  const [host] = domain.subordinates;
  if (host) throw refusalAbout(domain, 2305, `has the subordinate host ${host.name}`);
}

function requireUnlinked(object: Contact | Host): void {
  const [domain] = object.usedBy;
  if (domain) throw refusalAbout(object, 2305, `is used by ${domain.name}`);
}
