import type { Caller } from '../../client/caller';
import type { Client } from '../../client/client';
import type { Reply } from '../../client/reply';
import type { Config } from '../../config/load';
import type { Log } from '../../util/log';
import type { LoginTarget } from '../gateway';

/**
 * Sends the check commands of the gateway's search to the logins. It uses the broker, which reaches whichever host owns
 * a login. Only when there is no broker does it use this supervisor's own workers.
 */
export class SearchRequester {
  private client?: Promise<Client>;

  constructor(
    private readonly broker: Config['rabbitmq'],
    private readonly logins: ReadonlyMap<string, LoginTarget>,
    private readonly log: Log,
  ) {
    // Connect early, so that the first search does not wait. If this fails, that search retries and reports the error.
    if (broker) this.getClient(broker).catch(() => undefined);
  }

  readonly request: Caller['request'] = async (request, options = {}) => {
    if (this.broker) return (await this.getClient(this.broker)).request(request, options);
    const { registry = '', timeoutMs = 0 } = options;
    const sender = this.logins.get(registry)?.sender;
    if (!sender) throw new Error(`This process does not serve the login ${registry}`);
    const { reply, withdraw } = sender.submit(Buffer.from(JSON.stringify(request)), { transport: 'http' });
    const timer = setTimeout(withdraw, timeoutMs).unref();
    // The client's public `Reply` type describes the same JSON as the worker's, a little more loosely.
    return (await reply.finally(() => clearTimeout(timer))) as Reply;
  };

  async close(): Promise<void> {
    await this.client?.then((client) => client.close()).catch(() => undefined);
  }

  private getClient({ url, exchange }: NonNullable<Config['rabbitmq']>): Promise<Client> {
    const onError = ({ message }: Error) => this.log.warn(`Search has ${message}`);
    return (this.client ??= import('../../client/connect')
      .then(({ connect }) => connect({ url, exchange, onError }))
      .catch((error: unknown) => {
        this.client = undefined;
        throw error;
      }));
  }
}
