import { randomBytes } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Defer } from './cleanup';
import { findRabbitMq } from './find-rabbitmq';
import { freePort, isListening, localBrokerUrl, logIn } from './network';
import { type NodePlan, writeNodeSettings } from './node-settings';
import { deferCommand, spawnTethered, type Tethered } from './processes';

export interface PrivateBroker {
  url: string;
  /** Shuts the node down in good order. */
  stop(): Promise<void>;
  /** Ends the node with SIGKILL. RabbitMQ 3.10 can lose a durable queue that was declared a moment before. */
  kill(): Promise<void>;
  /** Starts it again with the same port and data. Resolves when it accepts AMQP. */
  start(): Promise<void>;
  /** Runs rabbitmqctl against it and returns what that printed. */
  ctl(...args: string[]): Promise<string>;
}

const START_LIMIT_MS = 120_000;

export function canStartPrivateBroker(): boolean {
  return findRabbitMq() !== undefined;
}

/** Starts a throwaway RabbitMQ node on free loopback ports, with its own folder and its own port mapper. */
export async function startPrivateBroker(defer: Defer): Promise<PrivateBroker> {
  const broker = await prepareNode(defer, await planNode());
  await broker.start();
  return broker;
}

export async function planNode(seed?: NodePlan): Promise<NodePlan> {
  const ports = {
    amqp: await freePort(),
    distribution: await freePort(),
    epmd: seed?.ports.epmd ?? (await freePort()),
  };
  return { ports, cookie: seed?.cookie ?? randomBytes(24).toString('hex'), seed };
}

/** A node that is ready to start. One with no seed brings the port mapper, which outlasts its stops. */
export async function prepareNode(defer: Defer, plan: NodePlan): Promise<PrivateBroker> {
  const programs = findRabbitMq();
  if (!programs) throw new Error('A private broker needs an installed rabbitmq-server.');
  const { ports } = plan;
  const url = localBrokerUrl(ports.amqp);

  const folder = mkdtempSync(join(tmpdir(), 'eppq-broker-'));
  deferCommand(defer, ['rm', '-rf', folder]);
  const env = writeNodeSettings(folder, plan);

  const running = new Set<Tethered>();
  let discarded = false;
  defer(async () => {
    discarded = true;
    // The data is about to be deleted, so an orderly shutdown would only cost time.
    await Promise.all([...running].map((program) => program.end('SIGKILL')));
  });

  function launch(...command: string[]): Tethered {
    if (discarded) throw new Error('The private broker has been cleaned up.');
    const program = spawnTethered(command, { env, cwd: folder });
    running.add(program);
    void program.exited.then(() => running.delete(program));
    return program;
  }

  if (!plan.seed) await untilReady('epmd', launch(programs.epmd), () => isListening(ports.epmd));

  let node: Tethered | undefined;
  return {
    url,
    stop: async () => node?.end('SIGTERM'),
    kill: async () => node?.end('SIGKILL'),
    async start() {
      if (!node?.isRunning()) node = launch(programs.server);
      await untilReady('RabbitMQ', node, () => acceptsAmqp(url));
    },
    async ctl(...args) {
      const ctl = launch(programs.ctl, '--quiet', ...args);
      if ((await ctl.exited) !== 0) throw new Error(`rabbitmqctl ${args.join(' ')} failed:\n${lastLines(ctl)}`);
      return ctl.output();
    },
  };
}

function acceptsAmqp(url: string): Promise<boolean> {
  return logIn(url).then(
    () => true,
    () => false,
  );
}

async function untilReady(name: string, program: Tethered, isReady: () => Promise<boolean>): Promise<void> {
  const deadline = Date.now() + START_LIMIT_MS;
  while (!(await isReady())) {
    if (!program.isRunning()) {
      await program.exited;
      throw new Error(`${name} ended while starting:\n${lastLines(program)}`);
    }
    if (Date.now() > deadline) {
      throw new Error(`${name} did not start within ${START_LIMIT_MS / 1000} s:\n${lastLines(program)}`);
    }
    await sleep(50);
  }
}

function lastLines(program: Tethered): string {
  return program.output().trim().split('\n').slice(-30).join('\n');
}
