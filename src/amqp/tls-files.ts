import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';

/**
 * RabbitMQ's names for the TLS files in a URL's query. As part of the URL, they reach every program that is given it.
 */
export const TLS_FILE_PARAMETERS = ['cacertfile', 'certfile', 'keyfile'];

/**
 * Returns the TLS options in a URL. The files are read for each connection, so a renewed certificate needs no restart.
 */
export function tlsOptionsIn({ searchParams }: URL): ConnectionOptions {
  const [ca, cert, key = cert] = TLS_FILE_PARAMETERS.map((name) => {
    const path = searchParams.get(name);
    return path === null ? undefined : readFileSync(path);
  });
  const [passphrase, servername] = [searchParams.get('password'), searchParams.get('server_name_indication')];
  // Without this option, an intermediate certificate in `cacertfile` is trusted only along with its root.
  const allowPartialTrustChain = ca !== undefined;
  return {
    ca,
    allowPartialTrustChain,
    cert,
    key,
    ...(passphrase && { passphrase }),
    ...(servername && { servername }),
  };
}
