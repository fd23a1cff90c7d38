import { isIPv6 } from 'node:net';
import { listIn } from '../amqp/nodes';
import type { Raw } from '../input/fields';
import { UsageError } from '../util/text';
import { isRecord, unique } from '../util/values';

/** Applies nodepp's connection settings to one broker URL, or to each of a list. `host` may be a list too. */
export function brokerUrl(sources: Raw[], base: unknown): string | string[] {
  const bases = (listIn(base) ?? [base]).map((item) => {
    if (isRecord(item)) throw new UsageError("nodepp's broker flags cannot amend a rabbitmq.url that is a reference");
    return typeof item === 'string' ? item : undefined;
  });
  const host = sources.map((source) => source.host).find((value) => (value ?? '') !== '');
  const hosts: unknown[] = Array.isArray(host) ? host : [host];
  const urls = unique(bases.flatMap((item) => hosts.map((one) => nodeUrl([{ host: one }, ...sources], item))));
  return urls.length === 1 && urls[0] !== undefined ? urls[0] : urls;
}

/**
 * Builds a node's URL. Each of `host`, `port`, `login`, `password`, `vhost` and `ssl` comes from the first source that
 * has it.
 */
function nodeUrl(sources: Raw[], base = 'amqp://guest:guest@localhost'): string {
  const part = (name: string) => sources.map((source) => source[name]).find((value) => (value ?? '') !== '');
  const text = (name: string) => {
    const value = part(name);
    if (value === undefined || typeof value === 'string') return value;
    if (typeof value !== 'number') throw new UsageError(`rabbitmq.connection.${name} must be text`);
    return String(value);
  };
  const escaped = (name: string, otherwise: string) => {
    const value = text(name);
    return value === undefined ? otherwise : encodeURIComponent(value);
  };
  if (!URL.canParse(base)) return base;

  const old = new URL(base);
  const ssl = part('ssl');
  const scheme = (isRecord(ssl) ? ssl.enabled : ssl) === true ? 'amqps:' : old.protocol;
  const given = text('host') ?? old.hostname;
  // nodepp's AMQP library, amqp-as-promised, ignores `port`, so some configurations have the port in `host`.
  const [, host = '', portInHost] = isIPv6(given) ? ['', `[${given}]`] : (/^(.*?)(?::(\d+))?$/s.exec(given) ?? []);
  const port = text('port') ?? portInHost ?? old.port;
  const vhost = escaped('vhost', old.pathname.slice(1));
  const account = `${escaped('login', old.username)}:${escaped('password', old.password)}`;
  return `${scheme}//${account === ':' ? '' : `${account}@`}${host}${port && `:${port}`}${vhost && `/${vhost}`}${old.search}`;
}
