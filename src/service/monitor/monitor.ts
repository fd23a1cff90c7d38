import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { Config } from '../../config/load';
import type { Log } from '../../util/log';
import { UsageError } from '../../util/text';
import { messageOf } from '../../util/values';
import type { Supervisor } from '../supervisor/supervisor';
import type { Metrics } from './metrics';
import { monitorRoutes } from './routes';

type Address = Config['monitor'];

const REQUEST_TIMEOUT_MS = 10_000;
const MAX_CONNECTIONS = 100;

/** The HTTP server for health probes and Prometheus. A reload can open it, move it to another address or close it. */
export class Monitor {
  private current?: { address: Address; server: Server };
  private metrics?: Metrics;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly log: Log,
  ) {}

  /** Listens on the new address. If that fails, it listens on the old address again and throws. */
  async moveTo(address: Address): Promise<void> {
    const old = this.current?.address;
    if (old?.host === address.host && old.port === address.port) return;
    // Close the old server first, because the two addresses may overlap, as 127.0.0.1 and 0.0.0.0 do.
    await this.close();
    try {
      await this.listen(address);
    } catch (error) {
      if (old) await this.listen(old);
      throw error;
    }
  }

  async close(): Promise<void> {
    const { server } = this.current ?? {};
    this.current = undefined;
    if (!server) return;
    server.close().closeAllConnections();
    await once(server, 'close');
  }

  private async listen(address: Address): Promise<void> {
    const { host, port } = address;
    if (port === undefined) return;
    this.metrics ??= await this.createMetrics();
    const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, monitorRoutes(this.supervisor, this.metrics));
    server.maxConnections = MAX_CONNECTIONS;
    try {
      await once(server.listen(port, host), 'listening');
    } catch (error) {
      throw new UsageError(`monitor.host and monitor.port cannot be used: ${messageOf(error)}`);
    }
    server.on('error', (error) => this.log.error(`The monitor's port failed: ${error.message}`));
    this.current = { address, server };
    this.log.info(`Serving /healthz, /readyz and /metrics on ${host}, port ${port}`);
  }

  /** Loads prom-client lazily, so that it costs nothing when the monitor is not configured. */
  private async createMetrics(): Promise<Metrics> {
    const { supervisor } = this;
    const metrics = new (await import('./metrics')).Metrics(() => supervisor.logins());
    supervisor.on('counters', (registry, counters) => metrics.add(registry, counters));
    supervisor.on('workerCrashed', (registry) => metrics.addRestart(registry));
    return metrics;
  }
}
