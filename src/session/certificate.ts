import { Socket } from 'node:net';
import { createSecureContext, TLSSocket } from 'node:tls';
import { DAY_MS } from '../epp/response/dates';
import type { Log } from '../util/log';
import { pause } from '../util/waiting';
import type { Endpoint } from './settings';

/** How long before a certificate's expiry the warnings start. Registries take days to install a new one. */
export const EXPIRY_WARNING_MS = 30 * DAY_MS;

/** Returns when the client certificate expires, or `undefined` if the login has none. */
export function certificateExpiry({ tls }: Pick<Endpoint, 'tls'>): Date | undefined {
  if (!tls || !(tls.cert ?? tls.pfx)) return undefined;
  const { cert, key, pfx, passphrase, ciphers } = tls;
  const secureContext = createSecureContext({ cert, key, pfx, passphrase, ciphers });
  // Node reads a certificate out of a PKCS#12 file only through a socket. This socket never connects.
  const socket = new TLSSocket(new Socket(), { secureContext });
  const certificate = socket.getCertificate();
  socket.destroy();
  return certificate && 'valid_to' in certificate ? new Date(certificate.valid_to) : undefined;
}

/** Warns of an expiring certificate at the start and then daily, since one session can last for weeks. */
export async function watchCertificate(endpoint: Pick<Endpoint, 'tls'>, log: Log, signal: AbortSignal): Promise<void> {
  const expiry = certificateExpiry(endpoint);
  while (expiry && !signal.aborted) {
    const leftMs = expiry.getTime() - Date.now();
    const fields = { expiry: expiry.toISOString() };
    if (leftMs <= 0)
      log.error(fields, 'The client certificate has expired, so the registry may refuse the next connection');
    else if (leftMs <= EXPIRY_WARNING_MS)
      log.warn(fields, `The client certificate expires within ${Math.ceil(leftMs / DAY_MS)} day(s)`);
    await pause(DAY_MS, signal);
  }
}
