import type { LoginConfig } from '../../config/login';
import { standardUri } from '../../epp/namespaces';
import { parseTime } from '../../epp/response/dates';
import { dataOf } from '../../epp/response/response';
import { type Greeting, greeting } from '../../epp/service/hello';
import type { Connection } from '../../session/connection';
import { messageOf } from '../../util/values';
import { failed, type Finding, likelyCause, ok, warning } from './finding';
import { sessionLimit } from './login';
import { missingServices, negotiate } from '../../catalog/negotiate';
import { withCatalog } from '../../config/platform';

const SESSION_LIMIT_EXCEEDED = 2502;
const TOLERATED_SKEW_S = 30;

export async function checkGreeting(
  connection: Connection,
  { tls }: LoginConfig,
  heldSessions: number,
): Promise<Finding & { menu?: Greeting }> {
  try {
    const first = await connection.greeting;
    const menu = dataOf(first, greeting);
    if (menu) return { ...ok(`from ${menu.svID ?? 'a server with no name'}`), menu };
    const detail = `the registry sent ${String(first.code)} ${first.message ?? ''} instead`;
    if (first.code === SESSION_LIMIT_EXCEEDED) return sessionLimit(detail, heldSessions);
    return failed(detail, 'it is in maintenance, or does not have our address or certificate on file');
  } catch (error) {
    const causes: [RegExp, string][] = [
      // Under TLS 1.3 a client learns only after the handshake that its certificate was refused.
      [/certificate|unknown ca/i, 'it wants a client certificate, or another one: check tls.cert and its chain'],
      [
        /no greeting came/,
        tls ? 'this is no EPP port, or the registry is overloaded' : 'it may expect TLS, and "tls" is false',
      ],
      [
        /hung up|ECONNRESET/,
        'it does not accept our address or client certificate, or has too many connections from us',
      ],
    ];
    const otherwise = 'this is no EPP port, or the registry does not have our address on file';
    return failed(messageOf(error), likelyCause(messageOf(error), causes, otherwise));
  }
}

export function checkClock({ svDate }: Greeting): Finding {
  const registryTime = parseTime(svDate ?? '');
  if (registryTime === undefined) {
    return warning(
      'the greeting has no readable date',
      "lost answers are judged by this machine's clock; keep it right",
    );
  }
  const seconds = Math.round((registryTime - Date.now()) / 1000);
  if (Math.abs(seconds) <= TOLERATED_SKEW_S)
    return ok(`the registry's clock is within ${Math.abs(seconds) + 1} s of ours`);
  return warning(
    `the registry's clock is ${Math.abs(seconds)} s ${seconds > 0 ? 'ahead of' : 'behind'} ours`,
    "deadlines go by this machine's clock, so check its NTP; whole hours suggest a registry that gives local time",
  );
}

export function checkExtensions(menu: Greeting, login: LoginConfig): Finding {
  const settings = withCatalog(login);
  const { objects, extensions } = negotiate(menu, settings);
  const announced = [...objects, ...extensions];
  const offered = [...menu.objects, ...menu.extensions].map((uri) => standardUri(uri, login.namespaces));
  if (objects.length === 0) {
    return failed(`no object that eppq speaks is among ${offered.join(', ')}`, 'map its URIs with "namespaces"');
  }
  const unoffered = announced.filter((uri) => !offered.includes(uri));
  if (unoffered.length > 0) {
    return warning(`announced but not offered: ${listed(unoffered)}`, 'take them out of "objects" and "extensions"');
  }
  const profile = settings.catalog.profile.name;
  const missing = missingServices(settings.catalog, { objects, extensions });
  if (missing.length > 0) {
    return warning(
      `the profile ${profile} expects ${missing.join(', ')}`,
      'check "profile", "objects" and "extensions"',
    );
  }
  const unused = offered.filter((uri) => !announced.includes(uri));
  return ok(`${listed(announced)}${unused.length > 0 ? `; ${unused.length} more offered and not used` : ''}`);
}

/** By the last part of each URI, such as `secDNS-1.1`. */
function listed(uris: string[]): string {
  return uris.map((uri) => uri.replace(/.*[:/]/, '')).join(', ');
}
