import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { check, type Fault } from '../input/check';
import type { Raw } from '../input/fields';
import { suggestion } from '../input/suggest';
import { parseJson, readText } from '../util/json-file';
import { UsageError } from '../util/text';
import { isRecord, present } from '../util/values';
import { LOGIN_VARIABLES, loginFromEnvironment, withDotEnv } from './environment';
import { type LoginConfig, loginSchema, objectionToName } from './login';
import { type LookupSettings, searchSchema } from './search';
import type { ConfigContext } from './secrets';
import { type Overrides, readCallersPart, readService, type ServiceConfig, type WholeService } from './service';

export const DEFAULT_FILE = 'config/eppq.json';

export interface Sources {
  file?: string;
  /** A file of `EPP_*` variables, in place of both the configuration and `.env`. */
  envFile?: string;
  env: NodeJS.ProcessEnv;
  overrides?: Overrides;
  /** Only these logins, if any are named. */
  logins?: string[];
  /** Flags that describe the connection of the one login. */
  connection?: Partial<Record<'host' | 'port' | 'login' | 'password', string>>;
  /** Brings a configuration in another form to ours, before it is checked. */
  adapt?: (raw: Raw, surroundings: ConfigContext) => Raw;
}

export interface Config extends Omit<WholeService, 'registries'> {
  logins: LoginConfig[];
}

/** The whole configuration, or a `UsageError` that names every fault and shows no value. */
export function loadConfig(sources: Sources): Config {
  const { raw, surroundings, name, isFile } = locate(sources);
  const service = readService(raw, sources.overrides ?? {}, surroundings);
  const registries = isRecord(raw.registries) ? raw.registries : {};
  const names = select(Object.keys(registries), sources.logins, name);
  const connection = present(sources.connection ?? {});
  if (Object.keys(connection).length > 0 && names.length > 1) {
    throw new UsageError('--host, --port, --username and --password describe one login: choose it with -r');
  }

  const faults = [...(service.faults ?? [])];
  const logins = names.flatMap((login) => {
    const field = `registries.${login}`;
    const objection = objectionToName(login, Object.keys(registries));
    if (objection) faults.push({ field, message: objection });
    const given = registries[login];
    const checked = check(
      loginSchema(login, surroundings),
      isRecord(given) ? { ...given, ...connection } : given,
      field,
    );
    faults.push(...(checked.faults ?? []).map((fault) => (isFile ? fault : byVariable(fault))));
    return checked.value ?? [];
  });
  if (names.length === 0) faults.push({ field: 'registries', message: isFile ? 'must have a login' : NOTHING_FOUND });
  if (!service.value || faults.length > 0) throw faulty(name, faults);
  const { registries: unchecked, ...rest } = service.value;
  return { ...rest, logins };
}

/** For a caller, who needs the broker and the logins' names, but no secret of theirs or of the gateway. */
export function loadService(sources: Sources): ServiceConfig {
  const { raw, surroundings, name } = locate(sources);
  const { value, faults } = readCallersPart(raw, sources.overrides ?? {}, surroundings);
  if (faults) throw faulty(name, faults);
  return value;
}

/** For a caller who searches, and so needs the third parties' keys but not the gateway's tokens. */
export function loadLookup(sources: Sources): LookupSettings {
  const { raw, surroundings, name } = locate(sources);
  const given = isRecord(raw.search) ? { ...raw.search, tokens: [] } : (raw.search ?? {});
  const { value, faults } = check(searchSchema(surroundings), given, 'search');
  if (faults) throw faulty(name, faults);
  return value;
}

/** As written, but in our form. Nothing is checked, and no reference is followed. */
export function readConfig(sources: Sources): Raw {
  return locate(sources).raw;
}

const NOTHING_FOUND = `is missing: there is no ${DEFAULT_FILE}, and neither -f, EPPQ_CONFIG nor EPP_HOST is given`;

function locate({ file, envFile, env, connection = {}, adapt = (raw) => raw }: Sources) {
  const named = file ?? (env.EPPQ_CONFIG || undefined);
  const path = named ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined);
  if (path === undefined || envFile !== undefined) {
    const surroundings: ConfigContext = { directory: resolve(), env: withDotEnv(env, envFile) };
    const login = loginFromEnvironment(surroundings.env) ?? (connection.host === undefined ? undefined : {});
    const raw = adapt({ registries: login && { default: login } }, surroundings);
    return { raw, surroundings, name: 'The configuration', isFile: false };
  }
  const raw = parseJson(readText(path), path);
  if (!isRecord(raw)) throw new UsageError(`${path} must hold one JSON object`);
  const surroundings = { directory: dirname(resolve(path)), env };
  return { raw: adapt(raw, surroundings), surroundings, name: path, isFile: true };
}

function select(all: string[], wanted: string[] = [], source: string): string[] {
  const unknown = wanted.find((name) => !all.includes(name));
  if (unknown === undefined) return all.filter((name) => wanted.length === 0 || wanted.includes(name));
  throw new UsageError(
    `${source} has no login "${unknown}"${suggestion(unknown, all) || `; it has: ${all.join(', ') || 'none'}`}`,
  );
}

function byVariable({ field, message }: Fault): Fault {
  return { field: LOGIN_VARIABLES[field.replace(/^registries\.default\.|\[\d+\]$/g, '')] ?? field, message };
}

function faulty(name: string, faults: Fault[]): UsageError {
  return new UsageError(
    [`${name} cannot be used:`, ...faults.map(({ field, message }) => `  ${field} ${message}`)].join('\n'),
  );
}
