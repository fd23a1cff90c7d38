import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_FILE, type Sources } from '../config/load';
import { parseJson } from '../util/json-file';
import { UsageError } from '../util/text';
import { isRecord, present } from '../util/values';
import { brokerUrl } from './broker';
import { isNodeppConfig, migrateConfig } from './config';
import type { NodeppFlags } from './flags';

const NODEPPS_FILE = 'config/epp-config.json';

/** Lets the same sources hold nodepp's configuration and flags. */
export function withNodepp(sources: Sources, flags: NodeppFlags, remark: (text: string) => void): Sources {
  const { rabbithost: host, rabbitport: port, rabbitlogin: login, rabbitpassword: password, vhost } = flags;
  const broker = present({ host, port, login, password, vhost });
  const hasBrokerFlags = Object.keys(broker).length > 0;
  const { EPPQ_AMQP_URL: urlFromEnvironment, ...withoutUrl } = sources.env;
  return {
    ...sources,
    file: fileFor(sources),
    env: hasBrokerFlags ? withoutUrl : sources.env,
    overrides: { ...sources.overrides, 'http.port': flags.listen },
    connection: {
      ...present({ login: flags.epp_login, password: flags.epp_password }),
      ...present(sources.connection ?? {}),
    },
    adapt(given, surroundings) {
      let raw = flags.appConfig === undefined ? given : { ...given, ...appConfigOf(flags.appConfig) };
      const hasBroker = hasBrokerFlags || Boolean(urlFromEnvironment);
      if (isNodeppConfig(raw))
        raw = migrateConfig(raw, { ...surroundings, chosen: sources.logins ?? [], hasBroker, remark });
      if (!hasBrokerFlags) return raw;
      const rabbitmq = isRecord(raw.rabbitmq) ? raw.rabbitmq : {};
      return { ...raw, rabbitmq: { ...rabbitmq, url: brokerUrl([broker], urlFromEnvironment || rabbitmq.url) } };
    },
  };
}

/** nodepp has a default of its own, and looks for a named file in `config`. */
function fileFor({ file, env }: Sources): string | undefined {
  if (file !== undefined) return !existsSync(file) && existsSync(join('config', file)) ? join('config', file) : file;
  return !env.EPPQ_CONFIG && !existsSync(DEFAULT_FILE) && existsSync(NODEPPS_FILE) ? NODEPPS_FILE : undefined;
}

function appConfigOf(json: string) {
  const value = parseJson(json, '--app-config');
  if (!isRecord(value)) throw new UsageError('--app-config must be a JSON object of logins');
  return 'app-config' in value || 'registries' in value ? value : { 'app-config': value };
}
