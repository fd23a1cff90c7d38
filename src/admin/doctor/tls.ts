import { once } from 'node:events';
import type { Socket } from 'node:net';
import { connect, type DetailedPeerCertificate, type TLSSocket } from 'node:tls';
import type { LoginConfig } from '../../config/login';
import { DAY_MS } from '../../epp/response/dates';
import { certificateExpiry, EXPIRY_WARNING_MS } from '../../session/certificate';
import type { TlsSettings } from '../../session/settings';
import { tlsOptions } from '../../session/socket';
import { reasonOf, tlsAdvice } from '../../session/tls-advice';
import { resultWithin } from '../../util/waiting';
import { failed, type Finding, ok, skipped, warning } from './finding';

/**
 * Completes the TLS handshake without verification, so that an untrusted chain can be described too. The socket is
 * returned only if the worker would also have accepted the certificate.
 */
export async function checkTls(
  tcpSocket: Socket,
  login: LoginConfig,
  tls: TlsSettings,
): Promise<Finding & { socket?: Socket }> {
  const { host, commandTimeoutMs } = login;
  const socket = connect({ ...tlsOptions(host, tls), socket: tcpSocket, host, rejectUnauthorized: false });
  socket.on('error', () => undefined);
  try {
    if (!(await resultWithin(commandTimeoutMs, once(socket, 'secureConnect'))))
      throw new Error('the handshake timed out');
  } catch (error) {
    socket.destroy();
    const fallback = 'the registry does not have our address on file, or this is no TLS port';
    return failed(reasonOf(error), tlsAdvice(error) ?? fallback);
  }
  const finding = checkChain(socket, tls);
  if (finding.result !== 'failed') return { ...finding, socket };
  socket.destroy();
  return finding;
}

export function checkClientCertificate(login: LoginConfig): Finding {
  const expiry = certificateExpiry(login);
  if (!expiry) return skipped('none is configured');
  const leftMs = expiry.getTime() - Date.now();
  const renew = 'get a new one, give it to the registry, set tls.cert and send SIGHUP';
  if (leftMs <= 0) return failed(`it expired on ${day(expiry)}`, renew);
  const detail = `valid until ${day(expiry)}, for ${Math.floor(leftMs / DAY_MS)} more day(s)`;
  return leftMs <= EXPIRY_WARNING_MS ? warning(detail, renew) : ok(detail);
}

function checkChain(socket: TLSSocket, { verify }: TlsSettings): Finding {
  const chain = chainFrom(socket.getPeerCertificate(true));
  const expiry = new Date(Math.min(...chain.map(({ valid_to }) => Date.parse(valid_to))));
  const names = chain.map(({ subject, subjectaltname }) => String(subject.CN ?? subjectaltname ?? 'unnamed'));
  const chainSummary = chain.length > 0 ? `${names.join(' < ')}, valid until ${day(expiry)}` : 'no certificate';
  const detail = `${socket.getProtocol() ?? 'TLS'}, ${chainSummary}`;
  if (!socket.authorized) {
    const problem = String(socket.authorizationError);
    const cause =
      tlsAdvice(problem) ?? "the registry's certificate is not one that we can trust: ask the registry about it";
    if (verify) return failed(`${problem}: ${detail}`, cause);
    return warning(`${problem}: ${detail}`, `tls.verify is false, so anyone could pose as the registry; ${cause}`);
  }
  if (expiry.getTime() - Date.now() > EXPIRY_WARNING_MS) return ok(detail);
  return warning(detail, "the registry's certificate ends soon; if tls.ca pins it, have the next one ready");
}

/** Follows a certificate's issuers. A root is its own issuer, and a peer with no certificate yields an empty object. */
function chainFrom(leaf: Partial<DetailedPeerCertificate>): DetailedPeerCertificate[] {
  const chain = new Set<Partial<DetailedPeerCertificate>>();
  let certificate: typeof leaf | undefined = leaf;
  for (; certificate?.subject && !chain.has(certificate); certificate = certificate.issuerCertificate)
    chain.add(certificate);
  return [...chain] as DetailedPeerCertificate[];
}

function day(date: Date): string {
  return date.toISOString().slice(0, 10);
}
