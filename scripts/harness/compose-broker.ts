import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Defer } from './cleanup';
import { freePort, localBrokerUrl, logIn } from './network';
import { projectRoot } from './paths';
import { deferCommand, spawnTethered, succeeds } from './processes';

export function canUseCompose(): boolean {
  // The first answers with only the client installed; the second needs an engine.
  return succeeds('docker', 'compose', 'version') && succeeds('docker', 'info');
}

/** Starts the broker of docker-compose.yml as a project of its own, apart from one that was started by hand. */
export async function startComposeBroker(defer: Defer): Promise<{ url: string }> {
  const port = await freePort();
  const env = { ...process.env, RABBITMQ_PORT: String(port) };
  const project = `eppq-${randomBytes(4).toString('hex')}`;
  const compose = ['docker', 'compose', '-f', join(projectRoot, 'docker-compose.yml'), '-p', project];

  deferCommand(defer, [...compose, 'down', '-v', '--timeout', '0'], env);
  const up = spawnTethered([...compose, 'up', '--detach', '--wait', 'rabbitmq'], { env });
  defer(() => up.end('SIGTERM'));
  if ((await up.exited) !== 0) throw new Error(`Docker Compose could not start RabbitMQ:\n${up.output().trim()}`);

  const url = localBrokerUrl(port);
  await logIn(url);
  return { url };
}
