import type { XmlElement } from '../../xml/element';
import { contactId, dnsName, Fields } from '../protocol/fields';
import { idElementName, type ObjectKind, TAGS, URI } from '../protocol/namespaces';
import type { Reply } from '../protocol/response';
import { isHostName, whyNotRegistrable } from '../registry/names';
import { feeCheckTag } from './billing';
import type { Context } from './handler';

export function checkDomain({ registry, body, extensions }: Context): Reply {
  const names = readNames('domain', body);
  const feeCheck = extensions.get(URI.fee);
  const reply = check(
    'domain',
    names,
    (name) => whyNotRegistrable(name, registry.tlds) ?? whyTaken(registry.objectsForReads().domains, name),
  );
  return { ...reply, extension: feeCheck && feeCheckTag(registry, feeCheck, names) };
}

export function checkContact({ registry, body }: Context): Reply {
  return check('contact', readNames('contact', body), (id) => whyTaken(registry.objectsForReads().contacts, id));
}

export function checkHost({ registry, body }: Context): Reply {
  const names = readNames('host', body);
  const { hosts } = registry.objectsForReads();
  return check('host', names, (name) => (isHostName(name) ? whyTaken(hosts, name) : 'Not a valid name'));
}

function readNames(kind: ObjectKind, body: XmlElement): string[] {
  const key = idElementName(kind);
  return new Fields(body, [key]).some(key).map(kind === 'contact' ? contactId : dnsName);
}

function whyTaken(objects: Map<string, unknown>, name: string): string | undefined {
  return objects.has(name) ? 'In use' : undefined;
}

/** Builds a check response. The schema limits each reason to 32 characters. */
function check(kind: ObjectKind, names: string[], whyUnavailable: (name: string) => string | undefined): Reply {
  const [tag, key] = [TAGS[kind], idElementName(kind)];
  const results = names.map((name) => {
    const reason = whyUnavailable(name);
    return tag('cd', [tag(key, name, { avail: reason ? 0 : 1 }), tag.optional('reason', reason)]);
  });
  return { data: tag('chkData', results) };
}
