import { resultWithin } from '../util/waiting';
import { dial } from './dial';
import { MessageTooLarge, type Outgoing, Publisher } from './publisher';

const TIMEOUT_MS = 5000;

/**
 * Publishes risky messages one at a time, on a connection of its own. RabbitMQ closes the whole connection over a
 * malformed direct reply-to address, so such a request would otherwise stop its login for good.
 */
export class IsolatedPublisher {
  private open?: { publisher: Promise<Publisher>; controller: AbortController };
  private latest: Promise<unknown> = Promise.resolve();

  constructor(private readonly name: string) {}

  /**
   * Resolves with whether the message was confirmed, and rejects only with `MessageTooLarge`. Call `close` before
   * passing another node.
   */
  publish(message: Outgoing, node: string): Promise<boolean> {
    const published = this.latest.then(async () => {
      const isConfirmed = await resultWithin(TIMEOUT_MS, this.send(message, node)).catch((error: unknown) => {
        if (error instanceof MessageTooLarge) throw error;
        return false;
      });
      if (!isConfirmed) this.close();
      return isConfirmed === true;
    });
    this.latest = published.catch(() => undefined);
    return published;
  }

  close(): void {
    this.open?.controller.abort();
    this.open = undefined;
  }

  private async send(message: Outgoing, node: string): Promise<boolean> {
    return (await (this.open ??= this.connect(node)).publisher).publish(message);
  }

  private connect(node: string) {
    const controller = new AbortController();
    const ignore = () => undefined;
    const publisher = dial(node, this.name, controller.signal).then((connection) =>
      Publisher.open(connection, { onReturn: ignore, onError: ignore }),
    );
    return { publisher, controller };
  }
}
