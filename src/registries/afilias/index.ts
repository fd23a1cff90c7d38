import { defineRegistry } from '../../catalog/registry-module';
import { withEachFrame } from '../../epp/adapt';
import { defineCommandExtension, defineExtension } from '../../epp/extensions/extension';
import { withExtensions } from '../../epp/frame';
import { switchedOn } from '../../epp/inputs/switched-on';
import { elementBuilder } from '../../xml/write';

const RO_POLL_URI = 'urn:afilias:params:xml:ns:roPoll-1.0';

const request = elementBuilder(RO_POLL_URI, 'roPoll')('req');

/** At Afilias, this extension makes a poll read the registry operator's message queue. */
const roPoll = defineExtension({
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

export const afilias = defineRegistry({ name: 'afilias', uris: { roPoll: RO_POLL_URI }, extensions: [roPoll] });
