// The benchmark's baseline: the simplest RPC worker that loses nothing. It replies, awaits the confirm and
// acknowledges.
import { connect } from 'amqplib';

const PREFETCH = 128;

async function echo(url: string, queue: string): Promise<void> {
  const connection = await connect(url, { noDelay: true });
  const channel = await connection.createConfirmChannel();
  await channel.prefetch(PREFETCH);
  await channel.consume(queue, (message) => {
    if (!message) return;
    const { replyTo, correlationId } = message.properties as { replyTo: string; correlationId: string };
    channel.sendToQueue(replyTo, message.content, { correlationId, persistent: true }, () => channel.ack(message));
  });
}

void echo(process.env.EPPQ_AMQP_URL ?? '', process.argv[2] ?? '');
