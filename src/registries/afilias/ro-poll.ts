import { vocabulary } from '../../xml/write';
import { withEachFrame } from '../../epp/adapt';
import { withExtensions } from '../../epp/frame';
import { switchedOn } from '../../epp/inputs/switch';
import { defineCommandExtension, defineExtension } from '../../epp/extensions/extension';

export const RO_POLL_URI = 'urn:afilias:params:xml:ns:roPoll-1.0';

const request = vocabulary(RO_POLL_URI, 'roPoll')('req');

/** At Afilias, this turns a poll to the registry operator's queue. */
export const roPoll = defineExtension({
  name: 'roPoll',
  aliases: ['ro-poll', 'afilias'],
  nodeppClass: 'AfiliasExtension',
  uris: [RO_POLL_URI],
  parsers: [],
  commands: {
    poll: defineCommandExtension({
      input: switchedOn,
      xml: () => [],
      // An acknowledgement is verified with polls, which must look at the same queue.
      adapt: (isOn, operation) =>
        isOn ? withEachFrame(operation, (frame) => withExtensions(frame, [request])) : operation,
    }),
  },
});
