import { z } from 'zod';
import { oneOf } from '../../input/fields';
import { defineCommand } from '../command';
import { noEvidence } from '../common/look-up';
import { commandFrame, type Frame, withExtensions } from '../frame';
import { dataFields } from '../inputs/aliases';
import { token } from '../inputs/names';
import { epp } from '../namespaces';
import { applied, defineWrite, safeToResend, singleRead, UNAPPLIED } from '../operation';
import type { Response } from '../response/response';

/** The lock key of the login's message queue, which polls read and acknowledgements change. */
export const MESSAGE_QUEUE = 'queue:messages';

export const QUEUE_IS_EMPTY = 1300;

export const pollFrame = commandFrame(epp('poll', undefined, { op: 'req' }));

export function acknowledgementFrame(msgID: string): Frame {
  return commandFrame(epp('poll', undefined, { op: 'ack', msgID }));
}

const messageId = z.preprocess((id) => (Number.isSafeInteger(id) ? String(id) : id), token(1, 255));

export const poll = defineCommand({
  summary: "Show the oldest registry message, or acknowledge one. Its id is in the reply's `queue`.",
  parsers: [],
  mayLackData: true,
  input: dataFields(
    { op: oneOf(['req', 'ack']).default('req'), msgID: messageId.optional() },
    { aliases: { msgID: ['msgId'] } },
  ).refine(({ op, msgID }) => (op === 'ack') === (msgID !== undefined), {
    path: ['msgID'],
    error: 'is required with op "ack", and only then',
  }),
  plan({ msgID }, { extensions }) {
    if (msgID === undefined) return singleRead(withExtensions(pollFrame, extensions.nodes), [MESSAGE_QUEUE]);
    const frame = withExtensions(acknowledgementFrame(msgID), extensions.nodes);
    return defineWrite<QueueHead | null>({
      subjects: [MESSAGE_QUEUE],
      references: [],
      preview: () => ({ frame }),
      // The queue's head is recorded first, because a message that we removed looks like one that never existed.
      prepare: async (ask) => ({ choices: headOf(await ask(pollFrame)) }),
      frame: () => frame,
      async verify(before, { ask }) {
        const response = await ask(pollFrame);
        const after = headOf(response);
        if (!after) throw noEvidence(response);
        if (after.id === msgID) return UNAPPLIED;
        if (before?.id === msgID) return applied(null);
        if (before && after.count >= before.count) return UNAPPLIED;
        return safeToResend('the message was not seen at the head of the queue');
      },
    });
  },
});

interface QueueHead {
  id?: string;
  count: number;
}

function headOf({ code, queue }: Response): QueueHead | null {
  if (code === QUEUE_IS_EMPTY) return { count: 0 };
  return queue ? { id: queue.id, count: queue.count } : null;
}
