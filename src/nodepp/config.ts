import { isIPv6 } from 'node:net';
import { resolve } from 'node:path';
import { loginSchema } from '../config/login';
import { type ConfigContext, readSecretFile } from '../config/secrets';
import { readService } from '../config/service';
import { check } from '../input/check';
import type { Raw } from '../input/fields';
import { isRecord, omitUndefined, toList, unlessEmpty } from '../util/values';
import { brokerUrl } from './broker';
import { dropUnknownFields } from './lenient';
import { isNodeppLogin, migrateLogin } from './login';

const NODEPP_DEFAULT_PORT = 3000;

interface MigrationContext extends ConfigContext {
  /** The logins of `-r`. */
  chosen: string[];
  /** Whether flags or our own variable name a broker. */
  hasBroker: boolean;
  onNote: (text: string) => void;
}

export function isNodeppConfig(raw: Raw): boolean {
  const hasNodeppKeys =
    'app-config' in raw || 'whitelisted_ips' in raw || (isRecord(raw.rabbitmq) && 'connection' in raw.rabbitmq);
  // A stray `ssl` in an eppq file must be a fault. Reading the file as nodepp's would silently turn polling off.
  const logins = isRecord(raw.registries) ? Object.values(raw.registries) : [];
  const hasOurKeys = isRecord(raw.rabbitmq) && 'url' in raw.rabbitmq;
  return hasNodeppKeys || (!hasOurKeys && logins.length > 0 && logins.every(isNodeppLogin));
}

/** Converts nodepp's file and environment variables to one configuration in eppq's format. */
export function migrateConfig(given: Raw, context: MigrationContext): Raw {
  const { 'app-config': appConfig, registries, rabbitmq, whitelisted_ips: whitelist, http, ...rest } = given;
  context.onNote("This is read as nodepp's configuration: by default nothing is polled, and replies have its shape");
  const broker = migrateBroker(isRecord(rabbitmq) ? rabbitmq : {}, context.env);
  const config = omitUndefined({
    rabbitmq: broker,
    http: unlessEmpty(
      migrateHttp(isRecord(http) ? http : {}, toList(whitelist), broker !== undefined || context.hasBroker),
    ),
    ...rest,
    registries: migrateLogins(appConfig ?? registries, context),
  });
  for (const key of dropUnknownFields(config, (raw) => faultsIn(raw, context))) {
    context.onNote(`${key} is not a key of eppq's, and is ignored`);
  }
  return config;
}

function migrateLogins(given: unknown, { env, chosen, onNote }: MigrationContext): Raw {
  const logins = Object.entries(isRecord(given) ? given : {});
  const served = chosen.length > 0 ? chosen : logins.map(([name]) => name);
  const { EPP_LOGIN_FILE: loginFile, EPP_PASSWORD_FILE: passwordFile } = env;
  const account = omitUndefined({
    login: loginFile ? readSecretFile(loginFile) : undefined,
    password: passwordFile ? { file: resolve(passwordFile) } : undefined,
  });
  return Object.fromEntries(
    logins.map(([name, login]) => {
      if (!isRecord(login)) return [name, login];
      // One account's password must never be tried on another's login.
      const own = served.length === 1 && served[0] === name ? { ...login, ...account } : { ...account, ...login };
      return [name, migrateLogin(own, (text) => onNote(`registries.${name} ${text}`))];
    }),
  );
}

function migrateBroker({ connection, ...ours }: Raw, env: NodeJS.ProcessEnv): Raw | undefined {
  const secret = (path: string | undefined) => (path ? readSecretFile(path) : undefined);
  const fromEnvironment = {
    host: env.RABBITMQ_HOST,
    port: env.RABBIT_PORT,
    login: secret(env.RABBITMQ_DEFAULT_USER_FILE),
    password: secret(env.RABBITMQ_DEFAULT_PASS_FILE),
    vhost: env.RABBITMQ_DEFAULT_VHOST,
  };
  if (!isRecord(connection) && !env.RABBITMQ_HOST) return Object.keys(ours).length > 0 ? ours : undefined;
  const { url, host, port, login, password, vhost, ssl, ...others } = isRecord(connection) ? connection : {};
  const fromFile = { host, port, login, password, vhost, ssl };
  return { ...others, url: brokerUrl([fromEnvironment, fromFile], isRecord(url) ? undefined : url), ...ours };
}

/** A nodepp process is either a web service or a queue consumer, so with a broker only `--listen` opens a port. */
function migrateHttp(ours: Raw, whitelist: unknown[], hasBroker: boolean): Raw {
  const allInterfaces = whitelist.some((entry) => isIPv6(String(entry).replace(/\/\d+$/, ''))) ? '::' : '0.0.0.0';
  const access = whitelist.length > 0 ? { host: allInterfaces, allowIps: whitelist } : {};
  return { ...(!hasBroker && { port: NODEPP_DEFAULT_PORT }), ...access, ...ours };
}

function faultsIn(config: Raw, configContext: ConfigContext) {
  const logins = Object.entries(isRecord(config.registries) ? config.registries : {});
  return [
    ...(readService(config, {}, configContext).faults ?? []),
    ...logins.flatMap(
      ([name, login]) => check(loginSchema(name, configContext), login, `registries.${name}`).faults ?? [],
    ),
  ];
}
