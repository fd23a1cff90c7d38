import { isIP, SocketAddress } from 'node:net';
import { fields, listOf, normalisedText, oneOf } from '../../input/fields';
import type { ElementBuilder, XmlNode } from '../../xml/write';
import type { Reader } from '../response/reader';

export interface IpAddress {
  ip: string;
  type: 'v4' | 'v6';
}

// A zone, as in fe80::1%eth0, means nothing outside one machine, and EPP's host schema needs more characters than `::`.
const ip = normalisedText(
  (text) => (isIP(text.trim()) && !text.includes('%') && text.trim() !== '::' ? text.trim() : undefined),
  'must be an IPv4 or IPv6 address',
);

/** A schema for a list of IP addresses. The version is derived from each address, and a given `type` is ignored. */
export const ipAddresses = listOf(
  fields(
    { ip, type: oneOf(['v4', 'v6']).optional() },
    { shorthand: (value) => ({ ip: value }), aliases: { ip: ['addr'], type: ['version'] } },
  ).transform((given) => toIpAddress(given.ip)),
);

export function toIpAddress(address: string): IpAddress {
  return { ip: address, type: address.includes(':') ? 'v6' : 'v4' };
}

export function ipAddressesXml(tag: ElementBuilder, element: string, addresses: IpAddress[] = []): XmlNode[] {
  return addresses.map((address) => tag(element, address.ip, { ip: address.type }));
}

export function readIpAddresses(parent: Reader, element: string): IpAddress[] {
  return parent.all(element).flatMap((reader) => {
    // Marks the version as read, so that it stays out of `unparsed`.
    reader.attributeLike('ip', /^v[46]$/);
    const address = reader.text();
    return address === undefined ? [] : [toIpAddress(address)];
  });
}

/** Returns the canonical spelling of an address, for comparing ours with the registry's. */
export function canonicalIp({ ip: address }: IpAddress): string {
  return isIP(address) === 6 ? new SocketAddress({ address, family: 'ipv6' }).address : address;
}
