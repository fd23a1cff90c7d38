import type { XmlNode } from '../../../xml/write';
import { Fields } from '../../protocol/fields';
import { TAGS } from '../../protocol/namespaces';
import type { Reply } from '../../protocol/response';
import { contactId } from '../../protocol/values';
import type { Disclose, Phone, PostalInfo } from '../../registry/objects';
import { authInfoTag, readAuthInfo, requireReadable } from '../auth-info';
import type { Context } from '../context';
import { existing } from '../guards';
import { provenanceTags } from '../provenance';
import { statusTags } from '../status';

const tag = TAGS.contact;

export function infoContact(context: Context): Reply {
  const { registry, body } = context;
  const fields = new Fields(body, ['id', 'authInfo']);
  const authInfo = fields.optional('authInfo', readAuthInfo);

  const contact = existing(registry.readable().contacts, 'contact', contactId(fields.one('id')));
  requireReadable(context, contact, authInfo);

  const data = tag('infData', [
    tag('id', contact.name),
    tag('roid', contact.roid),
    statusTags(contact),
    contact.postalInfo.map(postalInfoTag),
    phoneTag('voice', contact.voice),
    phoneTag('fax', contact.fax),
    tag('email', contact.email),
    provenanceTags(contact),
    authInfoTag(context, contact),
    contact.disclose && discloseTag(contact.disclose),
  ]);
  return { data };
}

function postalInfoTag({ type, name, org, addr }: PostalInfo): XmlNode {
  const address = tag('addr', [
    addr.street.map((street) => tag('street', street)),
    tag('city', addr.city),
    tag.optional('sp', addr.sp),
    tag.optional('pc', addr.pc),
    tag('cc', addr.cc),
  ]);
  return tag('postalInfo', [tag('name', name), tag.optional('org', org), address], { type });
}

function phoneTag(name: string, phone: Phone | undefined): XmlNode | undefined {
  return phone && tag(name, phone.number, { x: phone.extension });
}

function discloseTag({ flag, items }: Disclose): XmlNode {
  const named = items.map(({ name, type }) => tag(name, undefined, { type }));
  return tag('disclose', named, { flag: flag ? 1 : 0 });
}
