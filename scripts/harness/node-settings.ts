import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK } from './network';

export interface NodePlan {
  ports: { amqp: number; distribution: number; epmd: number };
  /** Nodes that share this and their port mapper can form a cluster. */
  cookie: string;
  /** The node whose cluster this one joins when it first starts. */
  seed?: NodePlan;
}

// Read by every Erlang VM that is started: the node, its helpers and rabbitmqctl.
const ERLANG_FLAGS = [
  // Erlang would start a port mapper as a daemon, which nothing stops.
  '-start_epmd false',
  '-kernel inet_dist_use_interface {127,0,0,1}',
  '+sbwt none +sbwtdcpu none +sbwtdio none',
];

/** Writes the files of a RabbitMQ node that shares nothing with the machine's own, and returns its environment. */
export function writeNodeSettings(folder: string, plan: NodePlan): NodeJS.ProcessEnv {
  function write(name: string, ...lines: string[]): string {
    writeFileSync(join(folder, name), lines.join('\n'), { mode: 0o600 });
    return join(folder, name);
  }

  const { ports, cookie } = plan;
  const settings = [
    `{tcp_listeners, [{"${LOOPBACK}", ${ports.amqp}}]}`,
    '{disk_free_limit, 10000000}',
    ...joining(plan),
  ];
  write('.erlang.cookie', cookie);
  const inherited = Object.entries(process.env).filter(([name]) => !/^(RABBITMQ_|ERL_|NOTIFY_SOCKET$)/.test(name));
  return {
    ...Object.fromEntries(inherited),
    HOME: folder,
    XDG_CONFIG_HOME: folder,
    ERL_AFLAGS: ERLANG_FLAGS.join(' '),
    ERL_CRASH_DUMP_SECONDS: '0',
    ERL_EPMD_ADDRESS: LOOPBACK,
    ERL_EPMD_PORT: String(ports.epmd),
    RABBITMQ_NODENAME: nameOf(plan),
    RABBITMQ_DIST_PORT: String(ports.distribution),
    RABBITMQ_CTL_DIST_PORT_MIN: '0',
    RABBITMQ_CTL_DIST_PORT_MAX: '0',
    // Replaces defaults that size tables for a million processes and pin every node's schedulers to the same cores.
    RABBITMQ_SERVER_ERL_ARGS: '-noinput +B i',
    // With this the start script becomes the VM instead of its parent, so that our signals reach the broker itself.
    RABBITMQ_ALLOW_INPUT: 'true',
    RABBITMQ_MNESIA_BASE: join(folder, 'data'),
    RABBITMQ_LOG_BASE: join(folder, 'log'),
    RABBITMQ_CONF_ENV_FILE: join(folder, 'rabbitmq-env.conf'),
    RABBITMQ_ADVANCED_CONFIG_FILE: join(folder, 'advanced.config'),
    RABBITMQ_CONFIG_FILES: join(folder, 'conf.d'),
    RABBITMQ_ENABLED_PLUGINS_FILE: write('enabled_plugins', '[].', ''),
    RABBITMQ_CONFIG_FILE: write('rabbitmq.config', `[{rabbit, [${settings.join(', ')}]}].`, ''),
  };
}

function nameOf({ ports }: NodePlan): string {
  return `eppq-${ports.amqp}@localhost`;
}

/** It keeps asking for its seed, so that all nodes can boot at once. */
function joining(plan: NodePlan): string[] {
  if (!plan.seed) return [];
  return [
    `{cluster_nodes, {['${nameOf(plan.seed)}', '${nameOf(plan)}'], disc}}`,
    '{cluster_formation, [{discovery_retry_limit, 600}, {discovery_retry_interval, 200}]}',
  ];
}
