import { Service } from '../harness/service';
import { setUpDeployment } from '../harness/deployment';
import { until } from '../harness/until';
import type { Defer } from '../harness/cleanup';
import type { PrivateBroker } from '../harness/private-broker';
import { Billing } from './billing';
import { Dice } from './dice';
import { type ChaosOptions, endure, openRegistry } from './run';

const WRITES_PER_BLOW = {
  'child killed': 400,
  'supervisor killed': 2000,
  'broker restarted': 5000,
  'broker killed': 5000,
};

type Kind = keyof typeof WRITES_PER_BLOW;

interface Options extends ChaosOptions {
  /** In place of the blows that the seed would give. */
  blows?: ReturnType<typeof planBlows>;
  env?: NodeJS.ProcessEnv;
}

/** One supervisor, one broker node and SQLite. */
export async function runOnOneHost(defer: Defer, broker: PrivateBroker, options: Options) {
  const dice = new Dice(String(options.seed));
  const { sandbox, logins } = await openRegistry(defer, options);
  const stage = setUpDeployment(defer, broker.url);
  stage.configure(logins);
  const serve = () => new Service(defer, stage, { env: options.env, keepsAnswers: false });
  const services = [await serve().untilServing()];
  const billing = new Billing(stage.exchange, { url: stage.url, queueType: 'classic' });
  defer(() => billing.close());

  async function strike(blow: Kind, login: string): Promise<void> {
    const service = await services.at(-1)?.untilServing();
    const pid = service?.childPid(login);
    if (blow === 'child killed' && pid) {
      process.kill(pid, 'SIGKILL');
      await until(() => service?.childPid(login) !== pid, 60_000);
    } else if (blow === 'supervisor killed') {
      service?.signal('SIGKILL');
      services.push(serve());
    } else {
      await billing.usingKeysOnly(() =>
        (blow === 'broker killed' ? broker.kill() : broker.stop()).then(() => broker.start()),
      );
    }
  }

  const blows = (options.blows ?? planBlows(options.writes, dice.for('blows'))).map(({ after, blow }) => ({
    ...{ after, name: blow },
    deal: () => strike(blow, dice.pick(['ote-a', 'ote-b'])),
  }));
  const result = await endure(sandbox, billing, blows, options);
  return { ...result, log: services.flatMap((service) => service.log) };
}

/** Each kind at least once, by the number of writes after which it falls. */
function planBlows(writes: number, dice: Dice): { after: number; blow: Kind }[] {
  return (Object.entries(WRITES_PER_BLOW) as [Kind, number][])
    .flatMap(([blow, every]) => Array.from({ length: Math.ceil(writes / every) }, () => blow))
    .map((blow) => ({ blow, after: Math.round(writes * (0.05 + 0.85 * dice.fraction())) }))
    .sort((one, other) => one.after - other.after);
}
