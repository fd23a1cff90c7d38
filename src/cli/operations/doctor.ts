import pino from 'pino';
import { diagnoseLogin } from '../../admin/doctor/diagnose-login';
import type { Finding, Step } from '../../admin/doctor/finding';
import { loadConfig, readConfig } from '../../config/load';
import { printable, printableJson } from '../../util/text';
import type { GlobalFlags } from '../flags';
import { sourcesFrom } from '../sources';
import { EXIT, print } from './common';

const WIDTHS = { step: 'client-certificate'.length, result: 'warning'.length };

export async function doctor(flags: GlobalFlags & { login: boolean; retryLogin?: boolean }): Promise<number> {
  const config = loadConfig(sourcesFrom(flags));
  const { registries } = readConfig(sourcesFrom(flags));
  // The logger exists for `--loglevel debug`, which shows the EPP frames.
  const log = pino(
    { level: config.log.level, base: null },
    { write: (line) => console.error(printable(line.trimEnd())) },
  );
  const width = Math.max('LOGIN'.length, ...config.logins.map(({ name }) => name.length));
  // Each step is shown as it ends, since the next may take a whole time-out.
  const row = (login: string, step: string, result: string, text: string) =>
    [login.padEnd(width), step.padEnd(WIDTHS.step), result.padEnd(WIDTHS.result), printable(text)].join('  ');
  const failures: string[] = [];

  if (!flags.json) print([row('LOGIN', 'STEP', 'RESULT', 'DETAIL')]);
  for (const login of config.logins) {
    const registry = login.name;
    const onFinding = (step: Step, finding: Finding) => {
      const { result, detail, cause } = finding;
      if (result === 'failed') failures.push(`${registry} at ${step}`);
      if (flags.json) print([printableJson({ registry, step, ...finding })]);
      else print([row(registry, step, result, detail), ...(cause ? [row('', '', '', `-> ${cause}`)] : [])]);
    };
    await diagnoseLogin(login, {
      config,
      registries,
      triesLogin: flags.login,
      retryLogin: flags.retryLogin === true,
      log,
      onFinding,
    });
  }
  if (!flags.json) print(['', failures.length > 0 ? `Failed: ${failures.join(', ')}.` : 'No step failed.']);
  return failures.length > 0 ? EXIT.needsAttention : EXIT.ok;
}
