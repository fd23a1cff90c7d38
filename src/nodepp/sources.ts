import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_FILE, type Sources } from '../config/load';
import { parseJson } from '../util/json-file';
import { UsageError } from '../util/text';
import { isRecord, omitUndefined } from '../util/values';
import { brokerUrl } from './broker';
import { isNodeppConfig, migrateConfig } from './config';
import type { NodeppFlags } from './flags';

const NODEPP_DEFAULT_FILE = 'config/epp-config.json';

/** Extends the configuration sources to accept nodepp's file, environment variables and flags. */
export function withNodepp(sources: Sources, flags: NodeppFlags, onNote: (text: string) => void): Sources {
  const { rabbithost: host, rabbitport: port, rabbitlogin: login, rabbitpassword: password, vhost } = flags;
  const broker = omitUndefined({ host, port, login, password, vhost });
  const hasBrokerFlags = Object.keys(broker).length > 0;
  const { EPPQ_AMQP_URL: urlFromEnvironment, ...withoutUrl } = sources.env;
  return {
    ...sources,
    file: fileFor(sources),
    env: hasBrokerFlags ? withoutUrl : sources.env,
    overrides: { ...sources.overrides, 'http.port': flags.listen },
    connection: {
      ...omitUndefined({ login: flags.epp_login, password: flags.epp_password }),
      ...omitUndefined(sources.connection ?? {}),
    },
    adapt(given, configContext) {
      let raw = flags.appConfig === undefined ? given : { ...given, ...appConfigOf(flags.appConfig) };
      const hasBroker = hasBrokerFlags || Boolean(urlFromEnvironment);
      if (isNodeppConfig(raw))
        raw = migrateConfig(raw, { ...configContext, chosen: sources.logins ?? [], hasBroker, onNote });
      if (!hasBrokerFlags) return raw;
      const rabbitmq = isRecord(raw.rabbitmq) ? raw.rabbitmq : {};
      return { ...raw, rabbitmq: { ...rabbitmq, url: brokerUrl([broker], urlFromEnvironment || rabbitmq.url) } };
    },
  };
}

/** Finds the configuration file. nodepp has its own default file, and also looks for a named file in `config`. */
function fileFor({ file, env }: Sources): string | undefined {
  if (file !== undefined) return !existsSync(file) && existsSync(join('config', file)) ? join('config', file) : file;
  return !env.EPPQ_CONFIG && !existsSync(DEFAULT_FILE) && existsSync(NODEPP_DEFAULT_FILE)
    ? NODEPP_DEFAULT_FILE
    : undefined;
}

function appConfigOf(json: string) {
  const value = parseJson(json, '--app-config');
  if (!isRecord(value)) throw new UsageError('--app-config must be a JSON object of logins');
  return 'app-config' in value || 'registries' in value ? value : { 'app-config': value };
}
