import type { HttpSettings } from '../config/http';
import type { Config } from '../config/load';
import type { Destination, Gateway } from '../http/gateway';
import { translatorFor } from '../nodepp/translate';
import type { Log } from '../util/log';
import { UsageError } from '../util/text';
import { messageOf } from '../util/values';
import type { Output } from './output';
import type { Assignment } from './protocol';
import type { Relay } from './relay';

/** The supervisor's HTTP gateway, kept in step with the configuration. */
export class HttpDoor {
  private readonly destinations = new Map<string, Destination>();
  private gateway?: Gateway;
  private binding?: string;

  constructor(
    private readonly relayFor: (login: string) => Relay,
    private readonly log: Output['log'],
  ) {}

  /** Call it before any child starts: a port that is taken stops the start. */
  async open(settings: HttpSettings): Promise<void> {
    this.binding = bindingOf(settings);
    if (settings.port === undefined) return;
    const { openGateway } = await import('../http/gateway');
    this.gateway = await openGateway(settings, this.destinations, this.log).catch((error: unknown) => {
      throw new UsageError(`http.port cannot be used: ${messageOf(error)}`);
    });
    this.log.info({ address: this.gateway.address }, 'Serving HTTP');
  }

  /** New settings may be safe only on the socket that they name, so none of them is taken without it. */
  requireSameSocket(settings: HttpSettings): void {
    if (bindingOf(settings) !== this.binding)
      throw new UsageError('http.host, http.port and http.trustProxies need a restart');
  }

  apply({ http }: Config, assignments: Assignment[]): void {
    this.gateway?.reconfigure(http);
    this.destinations.clear();
    for (const { login } of assignments) {
      const log: Log = this.log.child({ registry: login.name });
      this.destinations.set(login.name, { translate: translatorFor(login, log), relay: this.relayFor(login.name) });
    }
  }

  async close(): Promise<void> {
    await this.gateway?.close();
  }
}

function bindingOf({ host, port, trustProxies }: HttpSettings): string {
  return JSON.stringify(port === undefined ? null : [host, port, trustProxies]);
}
