import { type Command, InvalidArgumentError, Option } from 'commander';
import { LOG_LEVELS, type LogLevel } from '../util/log';

/** nodepp's flags. The property names follow nodepp's own spelling. */
export interface NodeppFlags {
  appConfig?: string;
  listen?: string;
  rabbithost?: string;
  rabbitport?: string;
  rabbitlogin?: string;
  rabbitpassword?: string;
  vhost?: string;
  epp_login?: string;
  epp_password?: string;
}

const HIDDEN = ['rabbithost', 'rabbitport', 'rabbitlogin', 'rabbitpassword', 'vhost', 'epp_login', 'epp_password'];

export function addNodeppFlags(command: Command): Command {
  command.option('-l, --listen <port>', 'serve HTTP on this port');
  command.option(
    '-a, --app-config <json>',
    "logins in nodepp's form; its other flags are in docs/reference/migrating.md",
  );
  for (const name of HIDDEN) command.addOption(new Option(`--${name} <value>`).hideHelp());
  return command;
}

/** Parses a log level. nodepp's extra levels, `verbose` and `silly`, become `debug`. */
export function logLevel(given: string): LogLevel {
  const name = given === 'verbose' || given === 'silly' ? 'debug' : given;
  const level = LOG_LEVELS.find((one) => one === name);
  if (!level) throw new InvalidArgumentError(`Allowed choices are ${LOG_LEVELS.join(', ')}.`);
  return level;
}
