import { BrokerError } from '../../amqp/short-connection';
import { loadService } from '../../config/load';
import type { ServiceConfig } from '../../config/service';
import { suggestion } from '../../input/suggest';
import { printable, UsageError } from '../../util/text';
import type { GlobalFlags } from '../flags';
import { sourcesFrom } from '../sources';

export const EXIT = { fine: 0, attention: 1, unavailable: 3 };

/** The configuration without any login's secrets. */
export function loadWithBroker(flags: GlobalFlags): ServiceConfig & Required<Pick<ServiceConfig, 'rabbitmq'>> {
  const { rabbitmq, ...rest } = loadService(sourcesFrom(flags));
  if (!rabbitmq) throw new UsageError('There is no broker to ask: set rabbitmq.url or EPPQ_AMQP_URL');
  return { ...rest, rabbitmq };
}

/** A misspelt login would otherwise look like one with nothing to show. A caller may know only the broker. */
export function checkLogins(named: string[] = [], all: string[]): void {
  const unknown = named.find((name) => (all.length > 0 ? !all.includes(name) : !/^\w[\w.-]{0,99}$/.test(name)));
  if (unknown === undefined) return;
  const hint = suggestion(unknown, all) || (all.length > 0 ? `; there are: ${all.join(', ')}` : '');
  throw new UsageError(`There is no login "${unknown}"${hint}`);
}

/** Ends a command that the broker has failed. */
export function unavailable(error: unknown): number {
  if (!(error instanceof BrokerError)) throw error;
  console.error(printable(error.message));
  return EXIT.unavailable;
}

export function print(lines: string[]): void {
  for (const line of lines) process.stdout.write(`${line}\n`);
}
