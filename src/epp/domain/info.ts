import type { Fault } from '../../input/fault';
import { oneOf, trueOrFalse } from '../../input/fields';
import { omitUndefined, unique, unlessEmpty } from '../../util/values';
import { defineCommand } from '../command';
import { infoFrame, type ObjectLookUp } from '../common/look-up';
import {
  AS_OBJECT_CHANGED,
  CONTACT,
  DOMAIN,
  HOST,
  type ObjectType,
  readHistoryFields,
  subject,
} from '../common/objects';
import type { Dialect } from '../dialect';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { authInfo, authInfoXml, readAuthInfo } from '../inputs/auth-info';
import { dnsName } from '../inputs/names';
import { readStatuses } from '../inputs/status';
import { domain, URIS } from '../namespaces';
import { type SendRead, singleRead } from '../operation';
import { dataOf, defineParser, isRefusal, joinResponses, lacksData, type Response } from '../response/response';
import { contactIds, readContacts } from './contacts';
import { readDelegation } from './name-servers';

export const domainInfo = defineParser(
  URIS.domain,
  'infData',
  (reader) => ({
    name: reader.textOf('name'),
    roid: reader.textOf('roid'),
    ...readStatuses(reader),
    registrant: reader.textOf('registrant'),
    contacts: readContacts(reader),
    ...readDelegation(reader),
    hosts: reader.textsOf('host'),
    ...readHistoryFields(reader),
    exDate: reader.dateOf('exDate'),
    authInfo: readAuthInfo(reader),
  }),
  AS_OBJECT_CHANGED,
);

export type DomainInfo = ReturnType<typeof domainInfo.read>;

export const DOMAIN_LOOK_UP: ObjectLookUp<DomainInfo> = { type: DOMAIN, parser: domainInfo };

export const infoDomain = defineCommand({
  summary: 'Show a domain. With `follow`, show its contacts and hosts too.',
  parsers: [domainInfo],
  input: dataFields(
    {
      name: dnsName,
      hosts: oneOf(['all', 'del', 'sub', 'none']).optional(),
      authInfo: authInfo.optional(),
      follow: trueOrFalse.default(false),
    },
    { aliases: DOMAIN.aliases },
  ),
  plan({ name, hosts, follow, ...data }, { dialect, extensions }) {
    const body = domain('info', [domain('name', name, { hosts }), authInfoXml(domain, data.authInfo)]);
    const frame = objectFrame(body, extensions.nodes);
    const read = singleRead(frame, [subject(DOMAIN, name)]);
    return follow ? { ...read, run: async (ask) => withRelated(await ask(frame), ask, dialect) } : read;
  },
});

/**
 * Adds the domain's contacts and hosts as `related`. Any that the registry will not show is left out, with a warning.
 */
async function withRelated(response: Response, ask: SendRead, { hostObjects }: Dialect): Promise<Response> {
  const info = dataOf(response, domainInfo);
  if (!info || lacksData(response)) return response;
  const responses = [response];
  const warnings: Fault[] = [];

  async function lookUpAll(type: ObjectType, keys: string[]) {
    const found = new Map<string, object>();
    for (const key of unique(keys)) {
      const answer = await ask(infoFrame(type, key));
      responses.push(answer);
      if (isRefusal(answer) || lacksData(answer)) {
        const answerText = [answer.code, isRefusal(answer) ? answer.message : 'without readable data'].join(' ').trim();
        warnings.push({
          field: 'data.follow',
          message: `left out ${type.name} ${key}: the registry answered ${answerText}`,
        });
      } else found.set(key, omitUndefined({ ...answer.data, extension: answer.extension }));
    }
    return Object.fromEntries(found);
  }

  const contacts = await lookUpAll(CONTACT, [info.registrant ?? [], contactIds(info.contacts)].flat());
  const hosts = await lookUpAll(HOST, hostObjects ? [...info.ns, ...info.hosts] : []);
  return { ...joinResponses(responses, { ...info, related: { contacts, hosts } }), warnings: unlessEmpty(warnings) };
}
