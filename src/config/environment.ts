import { existsSync } from 'node:fs';
import convict from 'convict';
import type { Raw } from '../input/fields';
import { readText } from '../util/json-file';
import { UsageError } from '../util/text';

/** epp-client's environment variables, by the login setting that each one stands for. */
export const LOGIN_VARIABLES: Record<string, string> = {
  host: 'EPP_HOST',
  port: 'EPP_PORT',
  login: 'EPP_USERNAME',
  password: 'EPP_PASSWORD',
  commandTimeoutMs: 'EPP_TIMEOUT',
  'tls.verify': 'EPP_REJECT_UNAUTHORIZED',
  objects: 'EPP_SERVICES',
  extensions: 'EPP_EXTENSIONS',
};

/** Returns the environment, with the variables of `.env` filling in those that are not set. */
export function withDotEnv(env: NodeJS.ProcessEnv, file = '.env'): NodeJS.ProcessEnv {
  return existsSync(file) ? { ...readDotEnv(file, env), ...env } : env;
}

/** Matches an assignment, whose value may be quoted over several lines, or else any other line. */
const ENTRY = /^[^\S\n]*(?:(?:export|set)[^\S\n]+)?(?:([\w.-]+)[^\S\n]*=[^\S\n]*(?:(["'`])(.*?)\2)?)?([^\n]*)/gms;
const VARIABLE_INSIDE_QUOTES = /\n[^\S\n]*(export )?EPPQ?_\w+\s*=/;

/**
 * Parses a `.env` file. Node's `parseEnv` is not used: it joins a blank, indented or stray line to the next name, and
 * differs between versions.
 */
function readDotEnv(file: string, overrides: NodeJS.ProcessEnv): Record<string, string> {
  const text = readText(file).replace(/\r*\n|\r/g, '\n');
  const variables = new Map<string, string>();
  for (const { 1: name, 2: quote, 3: quoted, 4: rest = '', index } of text.matchAll(ENTRY)) {
    // The file may be shared with other programs, so only what affects our own variables is a fault.
    const ours = /^EPPQ?_\w+/.exec(name ?? rest)?.[0];
    const fault = VARIABLE_INSIDE_QUOTES.test(quoted ?? '')
      ? 'has a quotation mark that is never closed'
      : ours && overrides[ours] === undefined && faultIn(name, quoted, rest);
    if (fault)
      throw new UsageError(`${file}, line ${text.slice(0, index).split('\n').length}: ${name ?? ours} ${fault}`);
    const value = quote === '"' ? quoted?.replaceAll('\\n', '\n') : quoted;
    if (name !== undefined) variables.set(name, value ?? rest.replace(/#.*/s, '').trim());
  }
  return Object.fromEntries(variables);
}

/**
 * Describes a line that could be misread, since a wrong password can lock the account. The text never quotes the value.
 */
function faultIn(name: string | undefined, quoted: string | undefined, rest: string): string | undefined {
  if (name === undefined) return 'needs "=" before its value';
  if (quoted !== undefined) {
    return /^[^\s#;]/.test(rest)
      ? 'has text after its closing quotation mark: use the other kind of quotes'
      : undefined;
  }
  if (/^[“„‘].*[”“’]\s*$/.test(rest)) return 'is in typographic quotation marks: use straight ones';
  if (name === 'EPP_PASSWORD' && /^[^\s#]*#/.test(rest))
    return 'has a "#", which starts a comment: put the value in quotes';
  return undefined;
}

/** Returns the login that the `EPP_*` variables describe, in the format of a configuration file. */
export function loginFromEnvironment(env: NodeJS.ProcessEnv): Raw | undefined {
  const settings = Object.values(LOGIN_VARIABLES).map(
    (name) => [name, { default: '', format: '*', env: name }] as const,
  );
  const variables = convict<Record<string, string>>(Object.fromEntries(settings), { env, args: [] }).getProperties();
  const given = Object.entries(LOGIN_VARIABLES).flatMap(([key, name]) =>
    variables[name] ? [[key, variables[name]] as const] : [],
  );
  if (given.length === 0) return undefined;

  const { 'tls.verify': verify, objects, extensions, ...login } = Object.fromEntries(given);
  const list = (text: string | undefined) => text?.split(/[\s,]+/).filter(Boolean) ?? null;
  return { ...login, tls: { verify }, objects: list(objects), extensions: list(extensions) };
}
