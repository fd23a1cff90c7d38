import { Fields } from '../../protocol/fields';
import { TAGS, URI } from '../../protocol/namespaces';
import type { Reply } from '../../protocol/response';
import { attribute, dnsName } from '../../protocol/values';
import { authInfoTag, readAuthInfo, requireReadable } from '../auth-info';
import type { Context } from '../context';
import { existing } from '../guards';
import { provenanceTags } from '../provenance';
import { statusTags } from '../status';
import { nameServersTag } from './name-servers';
import { rgpTag } from './restore';
import { secDnsTag } from './sec-dns';

const tag = TAGS.domain;

export function infoDomain(context: Context): Reply {
  const { registry, session, body } = context;
  const fields = new Fields(body, ['name', 'authInfo']);
  const hosts = attribute(fields.one('name'), 'hosts', ['all', 'del', 'sub', 'none'], 'all');
  const authInfo = fields.optional('authInfo', readAuthInfo);

  const domain = existing(registry.readable().domains, 'domain', dnsName(fields.one('name')));
  requireReadable(context, domain, authInfo);

  const data = tag('infData', [
    tag('name', domain.name),
    tag('roid', domain.roid),
    statusTags(domain),
    tag.optional('registrant', domain.registrant?.name),
    domain.contacts.map(({ type, contact }) => tag('contact', contact.name, { type })),
    (hosts === 'all' || hosts === 'del') && nameServersTag(domain.ns),
    (hosts === 'all' || hosts === 'sub') && [...domain.subordinates].map(({ name }) => tag('host', name)),
    provenanceTags(domain),
    authInfoTag(context, domain),
  ]);
  const secDNS = session.services.has(URI.secDNS) && secDnsTag(domain.secDNS);
  return { data, extension: [secDNS, rgpTag(context, 'infData', domain)] };
}
