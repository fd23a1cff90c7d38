import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { fields, line, wholeNumber } from '../input/fields';
import { secret, type ConfigContext } from './secrets';

const FORM = 'must look like postgres://user:password@host:5432/database, with one host and each part percent-encoded';
const FILE_PARAMETERS = ['sslrootcert', 'sslcert', 'sslkey'];
const VERIFYING_MODES = ['prefer', 'require', 'verify-ca'];

export function journalSchema(surroundings: ConfigContext) {
  return fields({
    directory: line(4096)
      .prefault('state')
      .transform((path) => resolve(surroundings.directory, path)),
    url: postgresUrl(surroundings).optional(),
    failoverMs: wholeNumber(2000, 600_000).default(15_000),
    retentionDays: wholeNumber(1, 36_500).default(30),
  });
}

/** The URL, with the files that it names made absolute. */
function postgresUrl(surroundings: ConfigContext) {
  return secret(surroundings).transform((text, context) => {
    const refuse = (message: string) => {
      context.addIssue(message);
      return z.NEVER;
    };
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (!url || !isPostgresUrl(url)) return refuse(FORM);
    for (const name of FILE_PARAMETERS.filter((name) => url.searchParams.has(name))) {
      const path = resolve(surroundings.directory, url.searchParams.get(name) ?? '');
      if (!existsSync(path)) return refuse(`has ${name}, but there is no file ${path}`);
      url.searchParams.set(name, path);
    }
    // pg takes these for `verify-full` too, but with a long warning that its next version will not.
    if (!url.searchParams.has('uselibpqcompat') && VERIFYING_MODES.includes(url.searchParams.get('sslmode') ?? ''))
      url.searchParams.set('sslmode', 'verify-full');
    return url.href;
  });
}

function isPostgresUrl({ protocol, href, host, pathname, search, hash }: URL): boolean {
  // An unescaped "/", "?" or "#" in a password makes part of it the host, which is logged.
  const isWhole = !(pathname + search + hash).includes('@') && !host.includes(',');
  return /^postgres(ql)?:$/.test(protocol) && href.startsWith(`${protocol}//`) && isWhole && canDecode(href);
}

/** Over a stray "%", pg fails with "URI malformed", or misreads the URL's other escapes. */
function canDecode(href: string): boolean {
  try {
    return decodeURIComponent(href) !== '';
  } catch {
    return false;
  }
}
