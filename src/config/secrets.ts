import { resolve } from 'node:path';
import { z } from 'zod';
import { fields, line } from '../input/fields';
import { readFile, readText } from '../util/json-file';
import { UsageError } from '../util/text';
import { isRecord } from '../util/values';

/** Where the references in a configuration lead. */
export interface ConfigContext {
  directory: string;
  env: NodeJS.ProcessEnv;
}

const reference = fields({ env: line(256).optional(), file: line(4096).optional() }).refine(
  ({ env, file }) => (env === undefined) !== (file === undefined),
  'must have either "env" or "file"',
);

type Source = { text: string } | { path: string };

/** Text, `{ "env": NAME }` or `{ "file": path }`. */
export function secret(surroundings: ConfigContext) {
  return sourced(
    surroundings,
    (text) => ({ text }),
    (source) => ('text' in source ? source.text : readSecretFile(source.path)),
  ).pipe(line(4096));
}

/** An editor ends a file with a line break, which no password holds. */
export function readSecretFile(path: string): string {
  return readText(path).replace(/[\r\n]\s*$/, '');
}

/** A path, PEM text, or a reference like a secret's. */
export function pem(surroundings: ConfigContext) {
  const meaning = (text: string) => (text.includes('-----BEGIN') ? { text } : { path: text });
  return sourced(surroundings, meaning, (source) => ('text' in source ? source.text : readText(source.path))).refine(
    (text) => text.includes('-----BEGIN'),
    'must be in PEM form, which starts with -----BEGIN',
  );
}

/** A path; from the environment, base64. */
export function binary(surroundings: ConfigContext) {
  return sourced(
    surroundings,
    (path) => ({ path }),
    (source) => ('text' in source ? Buffer.from(source.text, 'base64') : readFile(source.path)),
  );
}

function sourced<T>({ directory, env }: ConfigContext, meaning: (text: string) => Source, read: (source: Source) => T) {
  function locate(given: unknown): Source {
    if (given === undefined) throw new UsageError('is required');
    if (typeof given === 'string') return meaning(given);
    const { data } = reference.safeParse(isRecord(given) ? given : {});
    if (data?.file !== undefined) return { path: data.file };
    if (data?.env === undefined) throw new UsageError('must be text, { "env": NAME } or { "file": PATH }');
    const text = env[data.env];
    if (!text) throw new UsageError(`needs the environment variable ${data.env}, which is not set`);
    return { text };
  }

  return z.any().transform((given: unknown, context) => {
    try {
      const source = locate(given);
      return read('path' in source ? { path: resolve(directory, source.path) } : source);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });
}
