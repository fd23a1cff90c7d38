import { pause } from '../../src/util/waiting';
import { Service } from '../harness/service';
import { setUpDeployment } from '../harness/deployment';
import type { Defer } from '../harness/cleanup';
import type { PrivateBroker } from '../harness/private-broker';
import type { PrivatePostgres } from '../harness/private-postgres';
import { Billing } from './billing';
import { Dice } from './dice';
import { Hosts, type Side } from './hosts';
import { type Blow, type ChaosOptions, endure, openRegistry } from './run';

const TAKEOVER_LIMITS_MS = { kill: 5000, freeze: 30_000, stop: 5000 };
const AWAY_MS = 5000;

/** Two supervisors, three broker nodes with quorum queues, and PostgreSQL. */
export async function runOnCluster(
  defer: Defer,
  { nodes, postgres }: { nodes: PrivateBroker[]; postgres: PrivatePostgres },
  options: ChaosOptions,
) {
  const dice = new Dice(String(options.seed)).for('blows');
  const { sandbox, logins } = await openRegistry(defer, options);
  const broker = { url: nodes.map(({ url }) => url), queueType: 'quorum' as const };
  const stage = setUpDeployment(defer, broker.url[0] ?? '');
  stage.configure(logins, { rabbitmq: { ...broker, exchange: stage.exchange }, journal: { url: postgres.url } });
  const serve = () => new Service(defer, stage, { keepsAnswers: false });
  const hosts = new Hosts(serve, sandbox, (login) => billing.probe(login));
  await hosts.untilSpread();
  const billing = new Billing(stage.exchange, broker);
  defer(() => billing.close());

  const outage = async (end: () => Promise<void>, start: () => Promise<void>) => {
    await hosts.untilSpread();
    await end();
    await pause(AWAY_MS);
    await start();
  };
  const onBoth = (name: string, deal: (side: Side) => Promise<void>) =>
    ([0, 1] as const).map((side) => ({ name, deal: () => deal(side) }));
  const kinds: Omit<Blow, 'after'>[] = [
    ...onBoth('host killed', (side) => hosts.kill(side)),
    ...onBoth('host frozen', (side) => hosts.freeze(side)),
    ...onBoth('host restarted', (side) => hosts.restart(side)),
    ...onBoth('child killed', (side) => hosts.killChild(side)),
    ...nodes.map((node, index) => ({
      name: index === 0 ? 'broker node killed' : 'broker node stopped',
      deal: () =>
        billing.usingKeysOnly(() =>
          outage(
            () => (index === 0 ? node.kill() : node.stop()),
            () => node.start(),
          ),
        ),
    })),
    {
      name: 'PostgreSQL restarted',
      deal: () =>
        outage(
          () => postgres.stop(),
          () => postgres.start(),
        ),
    },
    {
      name: 'PostgreSQL crashed',
      deal: () =>
        outage(
          () => postgres.crash(),
          () => postgres.start(),
        ),
    },
  ];
  const blows = kinds
    .map((kind) => ({ ...kind, place: dice.fraction() }))
    .sort((one, other) => one.place - other.place)
    .map(({ name, deal }, index) => ({
      ...{ name, after: Math.round((options.writes * (index + 1)) / (kinds.length + 2)) },
      deal: () => (options.report?.(`Next: ${name}`), deal()),
    }));

  const { findings, ...result } = await endure(sandbox, billing, blows, options);
  const { takeovers, excesses } = hosts;
  const slow = takeovers.filter(({ after, ms }) => ms >= TAKEOVER_LIMITS_MS[after]);
  return {
    ...result,
    findings: {
      ...findings,
      'moments with too many sessions': excesses,
      'slow takeovers': slow.map(({ after, ms }) => `${ms} ms after a ${after}`),
    },
    takeovers,
    log: hosts.all.flatMap((service) => service.log),
  };
}
