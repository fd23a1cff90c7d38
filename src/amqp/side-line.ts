import type { ConfirmChannel } from 'amqplib';
import { within } from '../util/waiting';
import { dial } from './dial';
import type { Outgoing } from './publisher';

const PATIENCE_MS = 5000;

/**
 * Publishes, one at a time and apart from all else, messages that may be poison. RabbitMQ closes the whole connection
 * over a malformed direct reply-to address, and such a request would otherwise stop its login for good.
 */
export class SideLine {
  private open?: { channel: Promise<ConfirmChannel>; controller: AbortController };
  private latest = Promise.resolve(true);

  constructor(private readonly name: string) {}

  /** False if the message was not confirmed, whatever the reason. Close it before naming another node. */
  publish(message: Outgoing, node: string): Promise<boolean> {
    return (this.latest = this.latest.then(async () => {
      const isConfirmed = await within(PATIENCE_MS, this.send(message, node)).catch(() => false);
      if (!isConfirmed) this.close();
      return isConfirmed === true;
    }));
  }

  close(): void {
    this.open?.controller.abort();
    this.open = undefined;
  }

  private async send({ exchange, routingKey, content, options }: Outgoing, node: string): Promise<boolean> {
    const channel = await (this.open ??= this.connect(node)).channel;
    return new Promise((resolve) =>
      channel.publish(exchange, routingKey, content, options, (error) => resolve(!error)),
    );
  }

  private connect(node: string) {
    const controller = new AbortController();
    const channel = dial(node, this.name, controller.signal)
      .then((connection) => connection.createConfirmChannel())
      .then((opened) => opened.on('error', () => undefined));
    return { channel, controller };
  }
}
