import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { Config } from '../../config/load';
import type { Supervisor } from '../supervisor/supervisor';
import type { Log } from '../../util/log';
import { UsageError } from '../../util/text';
import { messageOf } from '../../util/values';
import type { Metrics } from './metrics';
import { routes } from './routes';

type Address = Config['monitor'];

const REQUEST_PATIENCE_MS = 10_000;
const MAX_CONNECTIONS = 100;

/** The port for probes and Prometheus. It can be opened, moved and closed while the service runs. */
export class Monitor {
  private open?: { address: Address; server: Server };
  private metrics?: Metrics;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly log: Log,
  ) {}

  /** If the new address cannot be had, it throws and stays at the old one. */
  async moveTo(address: Address): Promise<void> {
    const old = this.open?.address;
    if (old?.host === address.host && old.port === address.port) return;
    // The old one goes first: the two may overlap, as 127.0.0.1 and 0.0.0.0 do.
    await this.close();
    try {
      await this.listen(address);
    } catch (error) {
      if (old) await this.listen(old);
      throw error;
    }
  }

  async close(): Promise<void> {
    const { server } = this.open ?? {};
    this.open = undefined;
    if (!server) return;
    server.close().closeAllConnections();
    await once(server, 'close');
  }

  private async listen(address: Address): Promise<void> {
    const { host, port } = address;
    if (port === undefined) return;
    this.metrics ??= await this.startCounting();
    const server = createServer({ requestTimeout: REQUEST_PATIENCE_MS }, routes(this.supervisor, this.metrics));
    server.maxConnections = MAX_CONNECTIONS;
    try {
      await once(server.listen(port, host), 'listening');
    } catch (error) {
      throw new UsageError(`monitor.host and monitor.port cannot be used: ${messageOf(error)}`);
    }
    server.on('error', (error) => this.log.error(`The monitor's port failed: ${error.message}`));
    this.open = { address, server };
    this.log.info(`Serving /healthz, /readyz and /metrics on ${host}, port ${port}`);
  }

  /** prom-client is loaded only for those who ask for metrics. */
  private async startCounting(): Promise<Metrics> {
    const { supervisor } = this;
    const metrics = new (await import('./metrics')).Metrics(() => supervisor.logins());
    supervisor.on('tally', (registry, tally) => metrics.add(registry, tally));
    supervisor.on('childLost', (registry) => metrics.addRestart(registry));
    return metrics;
  }
}
