import type { ChannelModel, Message } from 'amqplib';
import { replayOptions, TRUNCATED } from './dead-letter';
import type { DeadRequest } from './dead-queue';
import { MessageTooLarge, Publisher } from './publisher';
import { BrokerError } from './short-connection';

/**
 * Publishes dead requests again, one at a time. Give it its own connection, or an alarm would block the `DeadQueue`
 * reader too.
 */
export class Replayer {
  private constructor(
    private readonly publisher: Publisher,
    private readonly returned: Set<Message>,
  ) {}

  static async open(connection: ChannelModel): Promise<Replayer> {
    const returned = new Set<Message>();
    const listeners = { onReturn: (message: Message) => returned.add(message), onError: () => undefined };
    return new Replayer(await Publisher.open(connection, listeners), returned);
  }

  /**
   * Resolves with `undefined` once the queue holds the request, or with the reason why it does not. Rejects if neither
   * is known.
   */
  async publish(request: DeadRequest, queue: string): Promise<string | undefined> {
    const { id, reason, delivery } = request;
    if (reason.endsWith(TRUNCATED)) return "only its start was kept, as it is above the broker's max_message_size";
    const options = replayOptions(delivery, request);
    this.returned.clear();
    try {
      const message = { exchange: '', routingKey: queue, content: delivery.message.content, options };
      // The broker returns an unroutable message before it confirms it.
      const isTaken = (await this.publisher.publish(message)) && this.returned.size === 0;
      return isTaken ? undefined : `the queue ${queue} is gone, or refuses it`;
    } catch (cause) {
      if (cause instanceof MessageTooLarge) return `it ${cause.message}`;
      const problem = `The broker did not confirm ${id}, which stays in the dead queue and may be in ${queue} as well`;
      throw new BrokerError(problem, { cause });
    }
  }
}
