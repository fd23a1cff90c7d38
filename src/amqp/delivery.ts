import { createHash } from 'node:crypto';
import type { Message } from 'amqplib';
import type { MessageIdentity } from '../execution/request-context';
import { isRecord } from '../util/values';
import type { Principal } from '../execution/authorise';

/** Set on a request that eppq itself moves to or from the dead queue, to say why it died. */
export const DEAD_HEADER = 'x-eppq-dead';

export interface Delivery {
  message: Message;
  queue: string;
  replyTo?: string;
  correlationId?: string;
  messageId?: string;
  identity: MessageIdentity;
  principal: Principal;
}

export function readDelivery(message: Message, queue: string, queues = [queue]): Delivery {
  const messageId = shortText(message.properties.messageId);
  const replyTo = shortText(message.properties.replyTo);
  const correlationId = shortText(message.properties.correlationId);

  const ids = messageId ?? (replyTo && correlationId && [replyTo, correlationId]);
  const hash = createHash('sha256')
    .update(`${JSON.stringify(ids ?? null)}\n`)
    .update(message.content);
  const isRedelivery = message.fields.redelivered || wasDead(message, queues);
  const identity = { fingerprint: hash.digest('hex').slice(0, 32), isDistinct: ids !== undefined, isRedelivery };
  const principal: Principal = { transport: 'amqp', name: shortText(message.properties.userId) };
  return { message, queue, replyTo, correlationId, messageId, identity, principal };
}

/** Bytes that are not UTF-8 grow when they are read, and writing more than 255 would corrupt the connection. */
function shortText(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' && Buffer.byteLength(value) <= 255 ? value : undefined;
}

/** A death in someone else's queue, such as one that only delays messages, says nothing about us. */
function wasDead({ properties: { headers } }: Message, queues: string[]): boolean {
  const deaths: unknown = headers?.['x-death'];
  const diedHere = (death: unknown) => isRecord(death) && queues.includes(String(death.queue));
  return headers?.[DEAD_HEADER] !== undefined || (Array.isArray(deaths) && deaths.some(diedHere));
}
