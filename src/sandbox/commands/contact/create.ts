import { randomBytes } from 'node:crypto';
import { Fields } from '../../protocol/fields';
import { TAGS } from '../../protocol/namespaces';
import type { Reply } from '../../protocol/response';
import { contactId } from '../../protocol/values';
import type { Contact } from '../../registry/objects';
import { readAuthInfo } from '../auth-info';
import { type Context, newObject } from '../context';
import { requireUnused } from '../guards';
import { changedPostalInfo, readDisclose, readEmail, readPhone } from './details';

const tag = TAGS.contact;

export function createContact(context: Context): Reply {
  const { registry, body, now } = context;
  const fields = new Fields(body, ['id', 'postalInfo', 'voice', 'fax', 'email', 'authInfo', 'disclose']);
  const given = contactId(fields.one('id'));
  const contact: Contact = {
    ...newObject(
      context,
      registry.settings.assignContactIds ? `C${randomBytes(7).toString('hex').toUpperCase()}` : given,
    ),
    kind: 'contact',
    postalInfo: changedPostalInfo([], fields.some('postalInfo', 2)),
    voice: fields.optional('voice', readPhone),
    fax: fields.optional('fax', readPhone),
    email: readEmail(fields.one('email')),
    authInfo: readAuthInfo(fields.one('authInfo')).pw,
    disclose: fields.optional('disclose', readDisclose),
    usedBy: new Set(),
  };

  requireUnused(registry.contacts, 'contact', contact.name);

  registry.contacts.set(contact.name, contact);
  return { createdId: contact.name, data: tag('creData', [tag('id', contact.name), tag('crDate', now)]) };
}
