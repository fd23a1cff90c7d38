import { isDeepStrictEqual } from 'node:util';
import type { HttpSettings } from '../../config/http';
import type { Config } from '../../config/load';
import type { Destination, Gateway } from '../../http/gateway';
import type { SearchRoutes } from '../../http/search/search-routes';
import { SearchRequester } from '../../http/search/search-requester';
import { translatorFor } from '../../nodepp/translate';
import type { Log } from '../../util/log';
import { UsageError } from '../../util/text';
import { messageOf } from '../../util/values';
import type { Output } from './output';
import type { Assignment } from '../ipc/protocol';
import type { IpcRequestSender } from './ipc-request-sender';

/** The supervisor's HTTP gateway, kept in step with the configuration. */
export class HttpTransport {
  private readonly destinations = new Map<string, Destination>();
  private gateway?: Gateway;
  private search?: SearchRoutes;
  private searching?: { grounds: unknown; line: SearchRequester };
  private binding?: string;

  constructor(
    private readonly relayFor: (login: string) => IpcRequestSender,
    private readonly log: Output['log'],
  ) {}

  /** Call it before any child starts: a port that is taken stops the start. */
  async open(settings: HttpSettings): Promise<void> {
    this.binding = bindingOf(settings);
    if (settings.port === undefined) return;
    const { openGateway } = await import('../../http/gateway');
    this.search = new (await import('../../http/search/search-routes')).SearchRoutes(this.log);
    this.gateway = await openGateway(settings, this.destinations, this.search, this.log).catch((error: unknown) => {
      throw new UsageError(`http.port cannot be used: ${messageOf(error)}`);
    });
    this.log.info({ address: this.gateway.address }, 'Serving HTTP');
  }

  /** New settings may be safe only on the socket that they name, so none of them is taken without it. */
  requireSameSocket(settings: HttpSettings): void {
    if (bindingOf(settings) !== this.binding)
      throw new UsageError('http.host, http.port and http.trustProxies need a restart');
  }

  apply(config: Config, assignments: Assignment[]): void {
    this.gateway?.reconfigure(config.http);
    this.destinations.clear();
    for (const { login } of assignments) {
      const log: Log = this.log.child({ registry: login.name });
      this.destinations.set(login.name, { translate: translatorFor(login, log), relay: this.relayFor(login.name) });
    }
    this.applyToSearch(config);
  }

  async close(): Promise<void> {
    this.search?.configure(undefined);
    await Promise.all([this.gateway?.close(), this.searching?.line.close()]);
  }

  /** A reload that changes nothing for search leaves it its cache, its clients, and its count of what it has sent. */
  private applyToSearch({ http, rabbitmq, search }: Config): void {
    const grounds = { http, rabbitmq, search };
    if (!this.search || isDeepStrictEqual(grounds, this.searching?.grounds)) return;
    const previous = this.searching?.line;
    this.searching = search && { grounds, line: new SearchRequester(rabbitmq, this.destinations, this.log) };
    const request = this.searching?.line.request;
    this.search.configure(search && request && { http, settings: search, logins: search.logins, request });
    void previous?.close();
  }
}

function bindingOf({ host, port, trustProxies }: HttpSettings): string {
  return JSON.stringify(port === undefined ? null : [host, port, trustProxies]);
}
