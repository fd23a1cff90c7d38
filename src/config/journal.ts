import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { fields, singleLine, wholeNumber } from '../input/fields';
import { type ConfigContext, secret } from './secrets';

const URL_FORMAT =
  'must look like postgres://user:password@host:5432/database, with one host and each part percent-encoded';
const FILE_PARAMETERS = ['sslrootcert', 'sslcert', 'sslkey'];
const VERIFYING_MODES = ['prefer', 'require', 'verify-ca'];

export function journalSchema(configContext: ConfigContext) {
  return fields({
    directory: singleLine(4096)
      .prefault('state')
      .transform((path) => resolve(configContext.directory, path)),
    url: postgresUrl(configContext).optional(),
    failoverMs: wholeNumber(2000, 600_000).default(15_000),
    retentionDays: wholeNumber(1, 36_500).default(30),
  });
}

/** Accepts a PostgreSQL URL, and makes the paths of the files that it names absolute. */
function postgresUrl(configContext: ConfigContext) {
  return secret(configContext).transform((text, context) => {
    const refuse = (message: string) => {
      context.addIssue(message);
      return z.NEVER;
    };
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (!url || !isPostgresUrl(url)) return refuse(URL_FORMAT);
    for (const name of FILE_PARAMETERS.filter((name) => url.searchParams.has(name))) {
      const path = resolve(configContext.directory, url.searchParams.get(name) ?? '');
      if (!existsSync(path)) return refuse(`has ${name}, but there is no file ${path}`);
      url.searchParams.set(name, path);
    }
    // pg treats these modes as `verify-full` too, but prints a long warning that its next version will not.
    if (!url.searchParams.has('uselibpqcompat') && VERIFYING_MODES.includes(url.searchParams.get('sslmode') ?? ''))
      url.searchParams.set('sslmode', 'verify-full');
    return url.href;
  });
}

function isPostgresUrl({ protocol, href, host, pathname, search, hash }: URL): boolean {
  // An unescaped "/", "?" or "#" in a password makes part of it the host, which is logged.
  const isUnambiguous = !(pathname + search + hash).includes('@') && !host.includes(',');
  return /^postgres(ql)?:$/.test(protocol) && href.startsWith(`${protocol}//`) && isUnambiguous && canDecode(href);
}

/**
 * Whether the URL's escapes are valid. Given a stray "%", pg fails with "URI malformed" or misreads the other escapes.
 */
function canDecode(href: string): boolean {
  try {
    return decodeURIComponent(href) !== '';
  } catch {
    return false;
  }
}
