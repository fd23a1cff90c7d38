import type { Client } from '../../client/client';
import type { Caller } from '../../client/caller';
import type { Reply } from '../../client/reply';
import type { Config } from '../../config/load';
import type { Log } from '../../util/log';
import type { Destination } from '../gateway';

/**
 * How the gateway's search reaches the logins. Through the broker it reaches whichever host owns a login, so this
 * supervisor's own children are asked only where there is no broker.
 */
export class SearchRequester {
  private client?: Promise<Client>;

  constructor(
    private readonly broker: Config['rabbitmq'],
    private readonly logins: ReadonlyMap<string, Destination>,
    private readonly log: Log,
  ) {
    // The first search should not wait for this. If it fails, that search tries again and tells why.
    if (broker) this.connected(broker).catch(() => undefined);
  }

  readonly request: Caller['request'] = async (request, options = {}) => {
    if (this.broker) return (await this.connected(this.broker)).request(request, options);
    const { registry = '', timeoutMs = 0 } = options;
    const relay = this.logins.get(registry)?.relay;
    if (!relay) throw new Error(`This process does not serve the login ${registry}`);
    const { reply, withdraw } = relay.submit(Buffer.from(JSON.stringify(request)), { transport: 'http' });
    const timer = setTimeout(withdraw, timeoutMs).unref();
    // The library's published type describes the same JSON, a little more loosely.
    return (await reply.finally(() => clearTimeout(timer))) as Reply;
  };

  async close(): Promise<void> {
    await this.client?.then((client) => client.close()).catch(() => undefined);
  }

  private connected({ url, exchange }: NonNullable<Config['rabbitmq']>): Promise<Client> {
    const onError = ({ message }: Error) => this.log.warn(`Search has ${message}`);
    return (this.client ??= import('../../client/connect')
      .then(({ connect }) => connect({ url, exchange, onError }))
      .catch((error: unknown) => {
        this.client = undefined;
        throw error;
      }));
  }
}
