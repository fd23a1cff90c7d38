import { vocabulary } from '../../xml/write';
import { withEachFrame } from '../../epp/adapt';
import { withExtensions } from '../../epp/frame';
import { switchedOn } from '../../epp/inputs/switch';
import { URIS } from '../../epp/namespaces';
import { defineCommandExtension, type Extension } from '../../epp/extensions/extension';

const request = vocabulary(URIS.roPoll, 'roPoll')('req');

/** At Afilias, this turns a poll to the registry operator's queue. */
export const roPoll: Extension = {
  name: 'roPoll',
  aliases: ['ro-poll', 'afilias'],
  uris: [URIS.roPoll],
  parsers: [],
  fits: {
    poll: defineCommandExtension({
      input: switchedOn,
      xml: () => [],
      // An acknowledgement is judged by polls, which must look at the same queue.
      adapt: (isOn, operation) =>
        isOn ? withEachFrame(operation, (frame) => withExtensions(frame, [request])) : operation,
    }),
  },
};
