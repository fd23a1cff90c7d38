import { type Command, InvalidArgumentError } from 'commander';
import type { Outcome } from '../epp/reply';
import type { NodeppFlags } from '../nodepp/flags';
import type { LogLevel } from '../util/log';

export const EXIT_CODES: Record<Outcome, number> = {
  done: 0,
  pending: 0,
  validated: 0,
  refused: 1,
  invalid: 2,
  unsent: 3,
  unknown: 4,
};

export interface GlobalFlags extends NodeppFlags {
  configFile?: string;
  config?: string;
  registries?: string[];
  json?: boolean;
  loglevel?: LogLevel;
  verbose?: boolean;
  quiet?: boolean;
  timeout?: number;
  host?: string;
  port?: string;
  username?: string;
  password?: string;
}

export function appendValue(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function milliseconds(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('It takes a whole number of milliseconds.');
  return Number(value);
}

export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  eppq ${line}`).join('\n')}`;
}

export const DIRECT_HELP = 'log in to the registry from here, with no broker';

/** Adds the flags that every command for a single request has. */
export function addRequestFlags(command: Command): Command {
  return command
    .option('--key <key>', 'the idempotency key (default for a write: a new one)')
    .option('--after <key>', 'send it only if the write with this key was done; repeatable', appendValue)
    .option('--dry-run', 'check the request and show its XML; send it to no registry')
    .option('--transaction-id <id>', 'the clTRID (default: a unique one)')
    .option('--include-raw', "add the registry's XML to the reply")
    .option('--direct', DIRECT_HELP);
}
