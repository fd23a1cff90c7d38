import type { z } from 'zod';
import type { Fault } from '../../input/fault';
import { fields, listOf } from '../../input/fields';
import { unlessEmpty } from '../../util/values';
import { childrenNamed } from '../../xml/element';
import type { XmlNode } from '../../xml/write';
import type { Dialect } from '../dialect';
import {
  canonicalIp,
  type IpAddress,
  ipAddresses,
  ipAddressesXml,
  readIpAddresses,
  toIpAddress,
} from '../inputs/ip-address';
import { dnsName, normaliseName } from '../inputs/names';
import { domain } from '../namespaces';
import type { Effect } from '../operation';
import type { Reader } from '../response/reader';
import type { Response } from '../response/response';

/**
 * A name server with `addr`, even an empty one, is sent as a host attribute. Otherwise it is sent as a host object, if
 * the registry has host objects.
 */
export interface NameServer {
  name: string;
  addr?: IpAddress[];
}

export const nameServers: z.ZodType<NameServer[]> = listOf(
  fields(
    { name: dnsName, addr: ipAddresses.optional() },
    { shorthand: (name) => ({ name }), aliases: { name: ['host'], addr: ['addrs'] } },
  ),
);

export function usesAttributes(servers: NameServer[], dialect: Pick<Dialect, 'hostObjects'>): boolean {
  return !dialect.hostObjects || servers.some(({ addr }) => addr !== undefined);
}

export const NAMES_ONLY =
  'must be names only, because host objects are used: set addresses with createHost or updateHost';

/** Drops an empty `addr` at a registry without host attributes, since its only effect is to select that form. */
export function localiseServers(servers: NameServer[], { hostAttributes }: Dialect): NameServer[] {
  return hostAttributes === false
    ? servers.map((server) => (server.addr?.length ? server : { name: server.name }))
    : servers;
}

export function unsupportedServers(field: string, servers: NameServer[], { hostAttributes }: Dialect): Fault[] {
  return hostAttributes === false && servers.some(({ addr }) => addr?.length) ? [{ field, message: NAMES_ONLY }] : [];
}

/** Builds `<ns>`. The XML schema allows host objects or host attributes in one list, never both. */
export function nameServersXml(servers: NameServer[], dialect: Pick<Dialect, 'hostObjects'>): XmlNode | undefined {
  const attribute = ({ name, addr }: NameServer) =>
    domain('hostAttr', [domain('hostName', name), ipAddressesXml(domain, 'hostAddr', addr)]);
  const object = ({ name }: NameServer) => domain('hostObj', name);
  return domain.optional('ns', servers.map(usesAttributes(servers, dialect) ? attribute : object));
}

interface Delegation {
  ns: string[];
  glue?: Record<string, string[]>;
}

export function readDelegation(info: Reader): Delegation {
  const lists = info.all('ns');
  const attributes = lists
    .flatMap((list) => list.all('hostAttr'))
    .flatMap((reader) => {
      const name = reader.textOf('hostName');
      return name === undefined ? [] : [[name, readIpAddresses(reader, 'hostAddr').map(({ ip }) => ip)] as const];
    });
  // Some registries keep to EPP's drafts, and give each name as the text of its own <ns>.
  const objects = lists.flatMap((list) => [list.text() ?? [], list.textsOf('hostObj')].flat());
  return {
    ns: [...objects, ...attributes.map(([name]) => name)],
    glue: unlessEmpty(Object.fromEntries(attributes.filter(([, addresses]) => addresses.length > 0))),
  };
}

/** The name servers of an info response, in the form of a request. */
export function serversOf({ ns, glue = {} }: Delegation): NameServer[] {
  const addresses = new Map(Object.entries(glue));
  return ns.map((name) => ({ name: normaliseName(name) ?? name, addr: addresses.get(name)?.map(toIpAddress) }));
}

/** The form in which an info response shows its name servers; `undefined` if it shows none. */
export function formShown({ source }: Response): 'hostAttr' | 'hostObj' | undefined {
  const lists = source ? childrenNamed(source.element, 'ns') : [];
  const has = (form: string) => lists.some((list) => childrenNamed(list, form).length > 0);
  return (['hostAttr', 'hostObj'] as const).find(has);
}

/** Whether the list has this name server. Addresses are compared only if `wanted` has `addr`. */
export function includesServer(servers: NameServer[], wanted: NameServer): boolean {
  return servers.some((one) => one.name === wanted.name && (!wanted.addr || glueOf(one) === glueOf(wanted)));
}

/** Returns the name server as a registry stores it: without glue addresses if its name is outside the domain. */
export function asStored(zone: string, { name, addr }: NameServer): NameServer {
  return { name, addr: `.${name}`.endsWith(`.${zone}`) ? addr : undefined };
}

/** For `Effect.values`: each name server that was removed, and each that was added with its glue. */
export function delegationEffect(zone: string, added: NameServer[], removed: NameServer[]): Effect['values'] {
  return Object.fromEntries([
    ...removed.map(({ name }) => [name, null] as const),
    ...added.map((server) => [server.name, glueOf(asStored(zone, server))] as const),
  ]);
}

/** Whether an info response shows the name server changes that `delegationEffect` recorded. */
export function showsDelegation(info: Delegation, { values = {} }: Effect): boolean {
  const shown = new Map(serversOf(info).map((server) => [server.name, glueOf(server)]));
  return Object.entries(values).every(([name, glue]) =>
    glue ? shown.get(name) === glue : shown.has(name) === (glue !== null),
  );
}

function glueOf({ addr = [] }: NameServer): string {
  return addr.map(canonicalIp).sort().join();
}
