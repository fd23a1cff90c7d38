import { isIPv6 } from 'node:net';
import { resolve } from 'node:path';
import { loginSchema } from '../config/login';
import { readSecretFile, type ConfigContext } from '../config/secrets';
import { readService } from '../config/service';
import { check } from '../input/check';
import type { Raw } from '../input/fields';
import { isRecord, present, toList, unlessEmpty } from '../util/values';
import { brokerUrl } from './broker';
import { dropUnknownFields } from './lenient';
import { isNodeppLogin, migrateLogin } from './login';

const NODEPPS_PORT = 3000;

interface Circumstances extends ConfigContext {
  /** The logins of `-r`. */
  chosen: string[];
  /** Whether flags or our own variable name a broker. */
  hasBroker: boolean;
  remark: (text: string) => void;
}

export function isNodeppConfig(raw: Raw): boolean {
  const hasTheirKeys =
    'app-config' in raw || 'whitelisted_ips' in raw || (isRecord(raw.rabbitmq) && 'connection' in raw.rabbitmq);
  // A stray `ssl` in a file of our own must stop the start, not turn polling off.
  const logins = isRecord(raw.registries) ? Object.values(raw.registries) : [];
  const hasOurKeys = isRecord(raw.rabbitmq) && 'url' in raw.rabbitmq;
  return hasTheirKeys || (!hasOurKeys && logins.length > 0 && logins.every(isNodeppLogin));
}

/** nodepp's file and environment as one configuration in our form. */
export function migrateConfig(given: Raw, circumstances: Circumstances): Raw {
  const { 'app-config': appConfig, registries, rabbitmq, whitelisted_ips: whitelist, http, ...rest } = given;
  circumstances.remark(
    "This is read as nodepp's configuration: by default nothing is polled, and replies have its shape",
  );
  const broker = migrateBroker(isRecord(rabbitmq) ? rabbitmq : {}, circumstances.env);
  const config = present({
    rabbitmq: broker,
    http: unlessEmpty(
      migrateHttp(isRecord(http) ? http : {}, toList(whitelist), broker !== undefined || circumstances.hasBroker),
    ),
    ...rest,
    registries: migrateLogins(appConfig ?? registries, circumstances),
  });
  for (const key of dropUnknownFields(config, (raw) => faultsIn(raw, circumstances))) {
    circumstances.remark(`${key} is not a key of eppq's, and is ignored`);
  }
  return config;
}

function migrateLogins(given: unknown, { env, chosen, remark }: Circumstances): Raw {
  const logins = Object.entries(isRecord(given) ? given : {});
  const served = chosen.length > 0 ? chosen : logins.map(([name]) => name);
  const { EPP_LOGIN_FILE: loginFile, EPP_PASSWORD_FILE: passwordFile } = env;
  const account = present({
    login: loginFile ? readSecretFile(loginFile) : undefined,
    password: passwordFile ? { file: resolve(passwordFile) } : undefined,
  });
  return Object.fromEntries(
    logins.map(([name, login]) => {
      if (!isRecord(login)) return [name, login];
      // One account's password must never be tried on another's login.
      const own = served.length === 1 && served[0] === name ? { ...login, ...account } : { ...account, ...login };
      return [name, migrateLogin(own, (text) => remark(`registries.${name} ${text}`))];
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

/** One nodepp process is either a web service or a consumer. With a broker, only `--listen` opens a port. */
function migrateHttp(ours: Raw, whitelist: unknown[], hasBroker: boolean): Raw {
  const everywhere = whitelist.some((entry) => isIPv6(String(entry).replace(/\/\d+$/, ''))) ? '::' : '0.0.0.0';
  const reach = whitelist.length > 0 ? { host: everywhere, allowIps: whitelist } : {};
  return { ...(!hasBroker && { port: NODEPPS_PORT }), ...reach, ...ours };
}

function faultsIn(config: Raw, surroundings: ConfigContext) {
  const logins = Object.entries(isRecord(config.registries) ? config.registries : {});
  return [
    ...(readService(config, {}, surroundings).faults ?? []),
    ...logins.flatMap(
      ([name, login]) => check(loginSchema(name, surroundings), login, `registries.${name}`).faults ?? [],
    ),
  ];
}
