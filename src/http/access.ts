import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { type HttpSettings, ipMatcherFor } from '../config/http';

export interface Denial {
  status: 401 | 403;
  message: string;
}

/** Tokens are compared by their digests, because a constant-time comparison needs inputs of equal length. */
const digest = (text: string) => createHash('sha256').update(text).digest();

/** Creates the check that decides who may use the gateway. It runs before any request body is read. */
export function createAccessCheck(
  settings: HttpSettings,
): (address: string, headers: IncomingHttpHeaders) => Denial | undefined {
  const isAllowed = settings.allowIps.length > 0 ? ipMatcherFor(settings.allowIps) : () => true;
  const tokens = settings.tokens.map(digest);
  const names = [...settings.hostnames, settings.host.toLowerCase(), hostname().toLowerCase()];

  return (address, headers) => {
    if (!isAllowed(address)) return { status: 403, message: `${address} is not in http.allowIps` };
    if (isFromAnotherSite(headers)) return { status: 403, message: 'Web pages may not call eppq' };
    if (tokens.length === 0) {
      return isTrustedHost(headers.host, names)
        ? undefined
        : { status: 403, message: 'This Host is not in http.hostnames' };
    }
    const offeredToken = digest(/^Bearer +(\S+) *$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    const matches = tokens.filter((token) => timingSafeEqual(token, offeredToken));
    return matches.length > 0
      ? undefined
      : { status: 401, message: 'Send one of http.tokens as "Authorization: Bearer …"' };
  };
}

/** Whether a browser made the request on behalf of a page from another origin. */
export function isFromAnotherSite({ origin, host, 'sec-fetch-site': site = 'none' }: IncomingHttpHeaders): boolean {
  if (site !== 'none' && site !== 'same-origin') return true;
  return origin !== undefined && origin.replace(/^https?:\/\//, '') !== host;
}

/**
 * Guards against DNS rebinding. An attacker's page can point its own DNS name at this machine, but its Host header
 * cannot be an IP address or a name with no dot.
 */
function isTrustedHost(header: string | undefined, names: string[]): boolean {
  const name = (header ?? '').toLowerCase().replace(/:\d*$/, '');
  return isIP(name.replace(/^\[(.*)\]$/, '$1')) > 0 || !name.includes('.') || names.includes(name);
}
