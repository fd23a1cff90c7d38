import { randomUUID } from 'node:crypto';
import { type Event, eventId } from '../epp/event';
import type { Reply } from '../epp/reply';
import type { MessageIdentity } from './request-context';

/** Wraps a reply in a `command.finished` event. Its id is the same when a redelivered request gets the same reply. */
export function commandFinished(
  reply: Reply,
  entry: string | undefined,
  identity: Partial<Pick<MessageIdentity, 'fingerprint' | 'isDistinct'>>,
): Event {
  const { registry, command, outcome, transactionId } = reply;
  const discriminator = entry ?? transactionId ?? (identity.isDistinct ? '' : randomUUID());
  return {
    id: eventId(registry, 'command.finished', identity.fingerprint, discriminator, outcome),
    type: 'command.finished',
    registry,
    time: new Date().toISOString(),
    message: `${command ?? 'A request'}: ${outcome}`,
    data: reply,
  };
}
