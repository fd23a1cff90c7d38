import { type Defer, messageOf } from './cleanup';
import { canUseCompose, startComposeBroker } from './compose-broker';
import { canInstallPackage, installPackage } from './debian-package';
import { logIn } from './network';
import { canStartPrivateBroker, type PrivateBroker, startPrivateBroker } from './private-broker';

export const WHAT_TO_INSTALL = [
  'No RabbitMQ found. Install it ("sudo apt-get install rabbitmq-server" or "brew install rabbitmq") or start Docker,',
  'or set EPPQ_AMQP_URL to a broker that is already running.',
].join('\n');
const NEEDS_A_SERVER = 'This restarts its broker, so it needs one of its own: install rabbitmq-server.';

/** False where `provideBroker` has none to use, start or install. */
export function canProvideBroker(): boolean {
  return Boolean(process.env.EPPQ_AMQP_URL) || canStartPrivateBroker() || canUseCompose() || canInstallPackage();
}

/** A real RabbitMQ, by the least intrusive means that this machine offers. */
export async function provideBroker(defer: Defer): Promise<{ url: string }> {
  const given = process.env.EPPQ_AMQP_URL;
  if (given) return useGivenBroker(given);

  if (!canStartPrivateBroker() && canUseCompose()) {
    console.error('Starting RabbitMQ with Docker Compose (the first run downloads its image)...');
    return startComposeBroker(defer);
  }
  const { url } = await providePrivateBroker(defer, WHAT_TO_INSTALL);
  return { url };
}

/** For work that stops and kills its broker. */
export async function providePrivateBroker(defer: Defer, advice?: string): Promise<PrivateBroker> {
  await requireRabbitMq(defer, advice);
  console.error('Starting a throwaway RabbitMQ...');
  return startPrivateBroker(defer);
}

export async function requireRabbitMq(defer: Defer, advice = NEEDS_A_SERVER): Promise<void> {
  if (canStartPrivateBroker()) return;
  if (!canInstallPackage()) throw new Error(advice);
  console.error('Installing the Debian package rabbitmq-server. It stays installed, with its service disabled...');
  await installPackage(defer, 'rabbitmq');
}

async function useGivenBroker(url: string): Promise<{ url: string }> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // With an unescaped "/", "?" or "#" in the password, part of it is read as the host or port and would be shown.
  if (!parsed?.host || !/^amqps?:$/.test(parsed.protocol) || /@/.test(parsed.pathname + parsed.search + parsed.hash)) {
    throw new Error('EPPQ_AMQP_URL must look like amqp://user:password@host:5672/vhost, each part percent-encoded.');
  }
  try {
    await logIn(url);
  } catch (error) {
    // For a host with several addresses, Node's own error has no message.
    const reason = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    throw new Error(
      `Could not log in to the broker at ${parsed.host}, named by EPPQ_AMQP_URL: ${reason}\n` +
        'Correct the variable, or unset it to get a throwaway broker.',
      { cause: error },
    );
  }
  console.error(`Using the broker at ${parsed.host} (EPPQ_AMQP_URL).`);
  return { url };
}
