import { BlockList, isIP } from 'node:net';
import type { z } from 'zod';
import { fields, listOf, normalisedText, singleLine, wholeNumber } from '../input/fields';
import { type ConfigContext, secret } from './secrets';

const ipRange = normalisedText((text) => {
  const [address = '', bits = '0', ...rest] = text.trim().split('/');
  const maxBits = { 4: 32, 6: 128 }[isIP(address)] ?? -1;
  return /^\d{1,3}$/.test(bits) && Number(bits) <= maxBits && rest.length === 0 ? text.trim() : undefined;
}, 'must be an IP address, or a range such as 192.0.2.0/24');

export function bearerToken(configContext: ConfigContext) {
  return secret(configContext).refine((text) => /^[!-~]+$/.test(text), 'must be printable ASCII, with no spaces');
}

export function httpSchema(configContext: ConfigContext) {
  return fields({
    host: singleLine(255).default('127.0.0.1'),
    port: wholeNumber(0, 65535).optional(),
    tokens: listOf(bearerToken(configContext)).default([]),
    allowIps: listOf(ipRange, { max: 1000 }).default([]),
    hostnames: listOf(singleLine(253).transform((name) => name.trim().toLowerCase())).default([]),
    trustProxies: listOf(ipRange).default([]),
    maxWaiting: wholeNumber(1, 100_000).default(1000),
  }).refine(
    ({ host, port, tokens, allowIps }) => port === undefined || isLoopback(host) || tokens.length + allowIps.length > 0,
    {
      path: ['host'],
      error: 'is not loopback, so anyone could buy and delete domains: set http.tokens or http.allowIps',
    },
  );
}

export type HttpSettings = z.output<ReturnType<typeof httpSchema>>;

/**
 * Returns a test of whether an address is in any of the ranges. An IPv4 address also matches in its IPv6-mapped form.
 */
export function ipMatcherFor(ranges: string[]): (address: string) => boolean {
  const family = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');
  const list = new BlockList();
  for (const [address = '', bits] of ranges.map((text) => text.split('/'))) {
    if (bits === undefined) list.addAddress(address, family(address));
    else list.addSubnet(address, Number(bits), family(address));
  }
  return (address) => list.check(address, family(address));
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || ipMatcherFor(['127.0.0.0/8', '::1'])(host);
}
