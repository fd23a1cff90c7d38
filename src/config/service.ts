import { isIP } from 'node:net';
import { resolve } from 'node:path';
import convict from 'convict';
import { z } from 'zod';
import { type Checked, check } from '../input/check';
import { corrected, fields, oneOf, type Raw, trueOrFalse, wholeNumber } from '../input/fields';
import { LOG_LEVELS } from '../util/log';
import { isRecord } from '../util/values';
import { brokerSchema } from './broker';
import { httpSchema } from './http';
import { journalSchema } from './journal';
import { objectionToAccess, searchLoginsIn, searchSchema } from './search';
import type { ConfigContext } from './secrets';

const VARIABLES = {
  'rabbitmq.url': 'EPPQ_AMQP_URL',
  'rabbitmq.exchange': 'EPPQ_EXCHANGE',
  'events.queue': 'EPPQ_EVENTS_QUEUE',
  'journal.directory': 'EPPQ_JOURNAL_DIRECTORY',
  'journal.url': 'EPPQ_JOURNAL_URL',
  'journal.retentionDays': 'EPPQ_RETENTION_DAYS',
  'http.host': 'EPPQ_HTTP_HOST',
  'http.port': 'EPPQ_HTTP_PORT',
  'monitor.host': 'EPPQ_MONITOR_HOST',
  'monitor.port': 'EPPQ_MONITOR_PORT',
  'log.level': 'EPPQ_LOG_LEVEL',
  'log.json': 'EPPQ_LOG_JSON',
};

export type Overrides = Partial<Record<keyof typeof VARIABLES, unknown>>;

function sectionsFor(surroundings: ConfigContext) {
  const host = corrected(
    (text) => (isIP(text) || /^[\w.-]+$/.test(text) ? text : undefined),
    'must be an address to listen on, such as 127.0.0.1 or 0.0.0.0',
  );
  return {
    rabbitmq: brokerSchema(surroundings).optional(),
    events: fields({ queue: trueOrFalse.default(true) }).prefault({}),
    journal: journalSchema(surroundings).prefault({}),
    http: httpSchema(surroundings).prefault({}),
    monitor: fields({ host: host.default('127.0.0.1'), port: wholeNumber(1, 65535).optional() }).prefault({}),
    log: fields({ level: oneOf(LOG_LEVELS).default('info'), json: trueOrFalse.default(false) }).prefault({}),
    search: searchSchema(surroundings).optional(),
    registries: z.record(z.string(), z.unknown()).default({}),
  };
}

function schemaFor(surroundings: ConfigContext) {
  return fields(sectionsFor(surroundings)).transform(({ search, ...service }, context) => {
    const objection = search && objectionToAccess(search, service.http.tokens);
    if (objection) context.addIssue({ code: 'custom', ...objection });
    return { ...service, ...(search && { search: { ...search, logins: searchLoginsIn(service.registries) } }) };
  });
}

/** Everything but the logins, which are left as the file has them. */
export type WholeService = z.output<ReturnType<typeof schemaFor>>;
/** A caller's part of it. The rest has secrets that a caller need not have. */
export type ServiceConfig = Omit<WholeService, 'http' | 'search'>;

export function readService(file: Raw, flags: Overrides, surroundings: ConfigContext): Checked<WholeService> {
  return layered(schemaFor(surroundings), file, flags, surroundings);
}

export function readCallersPart(file: Raw, flags: Overrides, surroundings: ConfigContext): Checked<ServiceConfig> {
  const unread = z.unknown().optional();
  return layered(fields({ ...sectionsFor(surroundings), http: unread, search: unread }), file, flags, surroundings);
}

/** Flags beat the environment, which beats the file. */
function layered<T>(schema: z.ZodType<T>, file: Raw, flags: Overrides, surroundings: ConfigContext): Checked<T> {
  const overrides = overridesFrom(surroundings.env, flags);
  const merged = { ...file };
  for (const [path, value] of overrides) {
    const [section = '', key = ''] = path.split('.');
    const given = merged[section] ?? {};
    if (isRecord(given)) merged[section] = { ...given, [key]: value };
  }
  const checked = check(schema, merged);
  if (!checked.faults) return checked;
  const source = (field: string) =>
    Object.entries(VARIABLES).find(([path]) => path === field && overrides.has(path))?.[1];
  return { faults: checked.faults.map((fault) => ({ ...fault, field: source(fault.field) ?? fault.field })) };
}

/** convict only layers here. Its own checks print bad values, which may be secrets, and read "0" as true. */
function overridesFrom(env: NodeJS.ProcessEnv, flags: Overrides): Map<string, unknown> {
  const setting = (variable: string) => ({ default: null, format: '*', env: variable });
  const schema = Object.fromEntries(Object.values(VARIABLES).map((variable) => [variable, setting(variable)]));
  const layers = convict<Raw>(schema, { env, args: [] });
  const overrides = new Map<string, unknown>();
  for (const [path, variable] of Object.entries(VARIABLES) as [keyof Overrides, string][]) {
    if (flags[path] !== undefined) layers.set(variable, flags[path]);
    const value: unknown = layers.get(variable);
    if (value === null || value === '') continue;
    // A path from the environment is meant from where the command runs, not from the file.
    overrides.set(path, path === 'journal.directory' && typeof value === 'string' ? resolve(value) : value);
  }
  return overrides;
}
