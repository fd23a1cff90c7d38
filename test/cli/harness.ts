import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bothLogins } from '../../scripts/harness/deployment';
import { createProgram, run } from '../../src/cli/program';
import { temporaryFolder } from '../support/defer';
import { openSandbox } from '../support/engine';

/** Runs the command line in this process, which saves half a second a call. Calls must not overlap. */
export async function eppq(words, env = {}) {
  const printed = { stdout: '', stderr: '' };
  const into = (stream) => (text, done?) => {
    printed[stream] += text;
    done?.();
    return true;
  };
  const environment = jest.replaceProperty(process, 'env', env);
  const spies = [
    jest.spyOn(process.stdout, 'write').mockImplementation(into('stdout')),
    jest.spyOn(process.stderr, 'write').mockImplementation(into('stderr')),
    jest.spyOn(console, 'error').mockImplementation((text) => into('stderr')(`${text}\n`)),
  ];
  try {
    await run(createProgram(), words);
    return { code: process.exitCode ?? 0, ...printed };
  } finally {
    process.exitCode = undefined;
    environment.restore();
    for (const spy of spies) spy.mockRestore();
  }
}

/** Starts a sandbox and writes a configuration with no broker. `a` and `b` run a command as `ote-a` and `ote-b`. */
export async function setUpCli(defer, { registry = {}, login = {}, config = {} } = {}) {
  const sandbox = await openSandbox(defer, registry);
  const folder = temporaryFolder(defer);
  const path = (name) => join(folder, name);
  const write = (name, content) => (writeFileSync(path(name), content), path(name));
  const registries = bothLogins(sandbox, { settleDelayMs: 10, tlds: 'test', ...login });
  const configure = (changes) => write('eppq.json', JSON.stringify({ registries, ...changes }));
  configure(config);
  const any = (...words) => eppq(['-f', path('eppq.json'), ...words]);
  const as =
    (letter) =>
    (...words) =>
      any('-r', `ote-${letter}`, ...words);
  return {
    sandbox,
    registries,
    path,
    write,
    configure,
    read: (name) => readFileSync(path(name), 'utf8'),
    any,
    a: as('a'),
    b: as('b'),
  };
}

export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Splits a command line into words as a shell would. Only single quotes are supported. */
export const wordsOf = (line) => [...line.matchAll(/'([^']*)'|(\S+)/g)].map(([, quoted, bare]) => quoted ?? bare);
