import { Socket } from 'node:net';
import { createSecureContext, TLSSocket } from 'node:tls';
import { DAY_MS } from '../epp/response/dates';
import type { Log } from '../util/log';
import { pause } from '../util/waiting';
import type { Endpoint } from './settings';

/** Registries take days to install a new certificate. */
export const NOTICE_MS = 30 * DAY_MS;

/** When the client certificate expires, if the login has one. */
export function certificateExpiry({ tls }: Pick<Endpoint, 'tls'>): Date | undefined {
  if (!tls || !(tls.cert ?? tls.pfx)) return undefined;
  const { cert, key, pfx, passphrase, ciphers } = tls;
  const secureContext = createSecureContext({ cert, key, pfx, passphrase, ciphers });
  // Node reads a certificate out of a PKCS#12 file only through a socket. This one never connects.
  const socket = new TLSSocket(new Socket(), { secureContext });
  const own = socket.getCertificate();
  socket.destroy();
  return own && 'valid_to' in own ? new Date(own.valid_to) : undefined;
}

/** Warns at the start and then daily, since one session may outlast the whole notice. */
export async function watchCertificate(endpoint: Pick<Endpoint, 'tls'>, log: Log, signal: AbortSignal): Promise<void> {
  const expiry = certificateExpiry(endpoint);
  while (expiry && !signal.aborted) {
    const leftMs = expiry.getTime() - Date.now();
    const facts = { expiry: expiry.toISOString() };
    if (leftMs <= 0)
      log.error(facts, 'The client certificate has expired, so the registry may refuse the next connection');
    else if (leftMs <= NOTICE_MS)
      log.warn(facts, `The client certificate expires within ${Math.ceil(leftMs / DAY_MS)} day(s)`);
    await pause(DAY_MS, signal);
  }
}
