import fc from 'fast-check';
import { encodeFrame, FrameDecoder, MAX_FRAME_BYTES } from '../../src/session/framing';

const header = (length) => Buffer.from(length.toString(16).padStart(8, '0'), 'hex');

test('the length counts bytes, and its own four', () => {
  expect(encodeFrame('北京')).toEqual(Buffer.concat([header(10), Buffer.from('北京')]));
});

test('any split of any frames gives those frames', () => {
  const documents = fc.array(fc.string({ unit: 'grapheme', minLength: 1 }));
  fc.assert(
    fc.property(documents, fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }), (sent, sizes) => {
      const stream = Buffer.concat(sent.map(encodeFrame));
      const decoder = new FrameDecoder();
      const received = [];
      for (let at = 0, turn = 0; at < stream.length; turn++) {
        received.push(...decoder.push(stream.subarray(at, (at += sizes[turn % sizes.length]))));
      }
      expect(received.map(String)).toEqual(sent);
    }),
  );
});

test('plain text is refused at once, and quoted', () => {
  expect(() => [...new FrameDecoder().push(Buffer.from('Access denied\r\n'))]).toThrow(/plain text.*"Access denied"/);
});

test.each([0, 4, MAX_FRAME_BYTES + 1])('a length of %d is refused from the header alone', (length) => {
  expect(() => [...new FrameDecoder().push(header(length))]).toThrow(`declares ${length} bytes`);
});

test('a frame that arrives in one chunk with a bad header is still delivered', () => {
  const frames = new FrameDecoder().push(Buffer.concat([encodeFrame('<a/>'), header(0)]));
  expect(String(frames.next().value)).toBe('<a/>');
  expect(() => frames.next()).toThrow('declares 0 bytes');
});
