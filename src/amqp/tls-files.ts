import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';

/** RabbitMQ's own names for these in a URL. There they reach every program that is given the URL. */
export const TLS_FILE_PARAMETERS = ['cacertfile', 'certfile', 'keyfile'];

/** Read for each connection, so that a renewed certificate needs no restart. */
export function tlsOptionsIn({ searchParams }: URL): ConnectionOptions {
  const [ca, cert, key = cert] = TLS_FILE_PARAMETERS.map((name) => {
    const path = searchParams.get(name);
    return path === null ? undefined : readFileSync(path);
  });
  const [passphrase, servername] = [searchParams.get('password'), searchParams.get('server_name_indication')];
  // Without it, an intermediate certificate in `cacertfile` is trusted only along with its root.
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
