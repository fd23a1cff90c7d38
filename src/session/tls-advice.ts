import { isRecord, messageOf } from '../util/values';

const LOWER_SECURITY_LEVEL = 'tls.ciphers to "DEFAULT@SECLEVEL=0"';

/** Advice for errors from Node or OpenSSL, matched by their code or text. The first match wins. */
const ADVICE: [error: RegExp, advice: string][] = [
  [
    /Unsupported PKCS12/i,
    'the file has an old encryption that Node cannot read: convert it with ' +
      '`openssl pkcs12 -legacy -nodes -in client.pfx -out client.pem`, and give client.pem as tls.cert and tls.key',
  ],
  [/mac verify failure|bad decrypt/i, 'tls.passphrase is wrong or missing'],
  [
    /key too small|md too weak/i,
    `a key or a signature is weaker than Node accepts: until it is replaced, set ${LOWER_SECURITY_LEVEL}`,
  ],
  [
    /wrong.version.number|packet.length/i,
    'the server answers in plain text: check "port" and "tls", and that the registry allows our IP address',
  ],
  [/legacy.renegotiation/i, 'the registry lacks secure renegotiation (RFC 5746): set tls.legacyRenegotiation to true'],
  [
    /protocol.version|unsupported.protocol|legacy.sigalg|no.protocols/i,
    `we share no TLS version with the server: for TLS 1.0 or 1.1, set tls.minVersion to "TLSv1" and ${LOWER_SECURITY_LEVEL}`,
  ],
  [
    /alert.(certificate|bad.cert|unsupported.cert|unknown.ca)/i,
    'the server wants a client certificate, or another one: check tls.cert and its chain',
  ],
  [
    /handshake.failure|insufficient.security|no.ciphers/i,
    'the server wants a client certificate, or shares no cipher with us: check tls.cert and its chain, then tls.ciphers',
  ],
  [
    /CERT_HAS_EXPIRED|NOT_YET_VALID/,
    "a certificate in the server's chain is out of date, or this machine's clock is wrong",
  ],
  [/ALTNAME/, 'the certificate is for another name: correct "host", or set tls.servername'],
  [
    /UNABLE_TO_GET_ISSUER_CERT\b/,
    'the chain ends at an intermediate certificate: add the root that issued it to tls.ca',
  ],
  [
    /LEAF_SIGNATURE/,
    'the server leaves out an intermediate certificate, or has a CA of its own: give the chain in tls.ca',
  ],
  [
    /SELF_SIGNED|UNABLE_TO_GET_ISSUER/,
    'trust its CA with tls.ca or NODE_EXTRA_CA_CERTS; setting tls.verify to false (without a configuration file, ' +
      'EPP_REJECT_UNAUTHORIZED=false) also connects, but lets anyone on the path read your password',
  ],
];

/** Returns what to change after a certificate or handshake error. The log and `eppq doctor` both use it. */
export function tlsAdvice(error: unknown): string | undefined {
  const text = isRecord(error) ? `${String(error.code)} ${messageOf(error)}` : String(error);
  return ADVICE.find(([pattern]) => pattern.test(text))?.[1];
}

/** Returns an error's readable text. For OpenSSL that is `reason`, since `message` points into its source code. */
export function reasonOf(error: unknown): string {
  return isRecord(error) && typeof error.reason === 'string' ? error.reason : messageOf(error);
}
