import { constants } from 'node:crypto';
import { once } from 'node:events';
import { connect as connectTcp, isIP, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import { dualStackOptions } from '../util/dual-stack';
import { resultWithin, TimeoutError, unlessAborted } from '../util/waiting';
import type { Endpoint, TlsSettings } from './settings';
import { reasonOf, tlsAdvice } from './tls-advice';

/**
 * Connects to a registry. Resolves after the TLS handshake, which verifies the certificate unless that is turned off.
 */
export async function openSocket(endpoint: Endpoint, timeoutMs: number, signal: AbortSignal): Promise<Socket> {
  const socket = dial(endpoint, timeoutMs);
  // The caller adds its own error listener. An error just before that must not end the process.
  socket.on('error', () => undefined);
  try {
    const connected = once(socket, endpoint.tls ? 'secureConnect' : 'connect');
    if (!(await resultWithin(timeoutMs, unlessAborted(connected, signal))))
      throw new TimeoutError(`timed out after ${timeoutMs} ms`);
    return socket.setNoDelay(true);
  } catch (error) {
    socket.destroy();
    throw new Error(`cannot connect to ${endpoint.host}:${endpoint.port}: ${describeSocketError(error)}`, {
      cause: error,
    });
  }
}

/** Returns a socket error's text, with advice if it is a known TLS problem. */
export function describeSocketError(error: unknown): string {
  const advice = tlsAdvice(error);
  return advice ? `${reasonOf(error)} (${advice})` : reasonOf(error);
}

function dial({ host, port, localAddress, family, tls }: Endpoint, timeoutMs: number): Socket {
  const address = { host, port, localAddress, family, ...dualStackOptions(timeoutMs) };
  return tls ? connectTls({ ...address, ...tlsOptions(host, tls) }) : connectTcp(address);
}

export function tlsOptions(host: string, tls: TlsSettings): ConnectionOptions {
  const { verify, legacyRenegotiation, servername = isIP(host) ? undefined : host, ...context } = tls;
  const options = {
    ...context,
    servername,
    // This trusts an intermediate certificate in `ca` without its root. It is off with `pfx`, because Node adds that
    // file's certificates to `ca`, and they must not be trusted in this way.
    allowPartialTrustChain: tls.ca && !tls.pfx,
    secureOptions: legacyRenegotiation && constants.SSL_OP_LEGACY_SERVER_CONNECT,
  };
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value));
  return { ...given, rejectUnauthorized: verify };
}
