import { Session } from 'node:inspector/promises';
import fc from 'fast-check';
import { frameOf, processFrame, SHAPES } from '../../scripts/bench/large-frames';
import { acknowledgementFrame } from '../../src/epp/service/poll';
import { encodeFrame, FrameDecoder, FramingError, MAX_FRAME_BYTES } from '../../src/session/framing';
import { readFrame } from '../support/catalog';
import { answer, domain } from './answers';
import { samples } from './conformance/samples';
import { priced, quote } from './extensions/prices';
import { render, written } from './harness';

const OWN_FRAMES = Object.values(SHAPES).map((shape) => frameOf(shape, 1500).subarray(4));
const frames = fc.constantFrom(...OWN_FRAMES, ...[...samples('frames').values()].map((xml) => Buffer.from(xml)));
const framed = (payload) => Buffer.concat([encodeFrame(' '.repeat(payload.length)).subarray(0, 4), payload]);

/** Parses a frame, and asserts that its result code is valid and that its events can be published. */
function parseAndCheck(payload) {
  const [result, ...events] = JSON.parse(JSON.stringify(processFrame(framed(payload))));
  if (result?.resultCode) expect(String(result.resultCode)).toMatch(/^[12]\d{3}$/);
  for (const event of events)
    expect(event).toMatchObject({ id: expect.stringMatching(/^\w{32}$/), type: expect.stringMatching(/^\w+\.\w+$/) });
  return result;
}

test('arbitrary bytes in a frame are unreadable, and nothing throws', () => {
  fc.assert(
    fc.property(
      fc.uint8Array({ minLength: 1, size: 'large' }),
      (bytes) => void expect(parseAndCheck(Buffer.from(bytes))).toBeUndefined(),
    ),
  );
});

test('however a stream of frames and arbitrary bytes is split, it gives the same frames and the same fault', () => {
  function decode(stream, sizes) {
    const [decoder, seen] = [new FrameDecoder(), []];
    try {
      for (let at = 0, turn = 0; at < stream.length; turn++) {
        for (const payload of decoder.push(stream.subarray(at, (at += sizes[turn % sizes.length]))))
          seen.push(payload.toString('hex'));
      }
    } catch (error) {
      if (!(error instanceof FramingError)) throw error;
      seen.push('fault');
    }
    return seen;
  }
  const streams = fc.array(fc.oneof(frames.map(framed), fc.uint8Array()), { maxLength: 4 }).map(Buffer.concat);
  fc.assert(
    fc.property(streams, fc.array(fc.integer({ min: 1, max: 700 }), { minLength: 1 }), (stream, sizes) => {
      expect(decode(stream, sizes)).toEqual(decode(stream, [stream.length]));
    }),
  );
});

test('frames with bytes overwritten, cut out or repeated are parsed or reported as unreadable', () => {
  const edits = fc.array(
    fc.tuple(fc.noBias(fc.nat()), fc.integer({ min: -60, max: 60 }), fc.uint8Array({ maxLength: 2 })),
    { minLength: 1, maxLength: 3 },
  );
  let read = 0;
  fc.assert(
    fc.property(fc.noBias(frames), edits, (frame, changes) => {
      const edit = (bytes, [at, skip, put]) =>
        Buffer.concat([
          bytes.subarray(0, at % bytes.length),
          put,
          bytes.subarray(Math.max(0, (at % bytes.length) + skip)),
        ]);
      if (parseAndCheck(changes.reduce(edit, frame))) read++;
    }),
    { numRuns: 500 },
  );
  expect(read).toBeGreaterThan(250);
});

test('well-formed frames with odd values and missing elements are read', () => {
  const odd = fc.constantFrom(
    '',
    ' ',
    '-',
    '.',
    '1e9',
    '-0',
    '9'.repeat(400),
    '__proto__',
    'constructor',
    '9999-12-31T23:59:59-23:00',
    'true',
  );
  const spots =
    /<[\w:]+>[^<>]*<\/[\w:]+>|(?<=>)[^<>\s][^<>]*(?=<)|(?<=\s(?!xmlns|code|version|encoding)[\w-]+=")[^"]*/g;
  fc.assert(
    fc.property(fc.noBias(frames), fc.array(fc.option(odd, { freq: 2 }), { minLength: 3 }), (frame, values) => {
      let turn = 0;
      const xml = String(frame).replace(spots, (old) => values[turn++ % values.length] ?? old);
      expect(parseAndCheck(Buffer.from(xml))?.resultCode).toBe(readFrame(String(frame))?.code);
    }),
    { numRuns: 500 },
  );
});

test('a character that XML forbids, in what goes back to the registry, does not stop the next frame', async () => {
  for (const rest of ['', '<unclosed>']) {
    const { queue } = readFrame(answer(1301, `<msgQ count="1" id="7&#1;"/>${rest}`));
    expect(render(acknowledgementFrame(queue.id))).toContain('msgID="7\ufffd"');
  }
  const order = { name: 'a.test', maxPrice: { amount: '9', currency: 'USD' } };
  const odd = priced(quote({ fees: [['9', 'description="a&#xD800;b"']] }));
  expect(await written('createDomain', order, [odd])).toContain('fee[description=a\ufffdb]:9');
});

describe('growth', () => {
  const profiler = new Session();
  beforeAll(async () => {
    profiler.connect();
    await profiler.post('Profiler.enable');
    await profiler.post('Profiler.startPreciseCoverage', { callCount: true });
  });
  afterAll(() => profiler.disconnect());

  /** Counts the calls of our own functions. The growth benchmark times the work that this cannot see. */
  async function callsOf(work) {
    await profiler.post('Profiler.takePreciseCoverage');
    work();
    const { result } = await profiler.post('Profiler.takePreciseCoverage');
    const ours = result
      .filter(({ url }) => /\/(src|test)\//.test(url) && !url.includes('node_modules'))
      .flatMap(({ functions }) => functions);
    return ours.reduce((all, { ranges }) => all + ranges[0].count, 0);
  }

  test('the count would show a quadratic loop', async () => {
    const searching = (length) => () =>
      Array.from({ length }, (_, n) => n).map((n, _, all) => all.find((one) => one === n));
    expect((await callsOf(searching(800))) / (await callsOf(searching(200)))).toBeGreaterThan(12);
  });

  test('four times the frame takes about four times the calls, whatever its shape', async () => {
    for (const [name, shape] of Object.entries(SHAPES)) {
      const [small, large] = [frameOf(shape, 6000), frameOf(shape, 24_000)];
      const [few, many] = [await callsOf(() => processFrame(small)), await callsOf(() => processFrame(large))];
      expect([name, few > 20, many / few < 5]).toEqual([name, true, true]);
    }
  });
});

test.each(['quotes for a long name', 'a long namespace', 'domains, long reason', 'released domains'])(
  'what is published for %s stays in proportion to the frame',
  (name) => {
    const frame = frameOf(SHAPES[name], 64_000);
    expect(JSON.stringify(processFrame(frame)).length / frame.length).toBeLessThan(15);
  },
);

test('a frame at the limit is copied once, however many pieces it comes in', () => {
  const frame = encodeFrame(answer(1000).padEnd(MAX_FRAME_BYTES - 4));
  const concat = jest.spyOn(Buffer, 'concat');
  const decoder = new FrameDecoder();
  const payloads = [];
  for (let at = 0; at < frame.length; at += 1460) payloads.push(...decoder.push(frame.subarray(at, at + 1460)));
  const copied = concat.mock.results.reduce((all, { value }) => all + value.length, 0);
  concat.mockRestore();
  expect([copied, payloads.map((payload) => readFrame(String(payload)).code)]).toEqual([MAX_FRAME_BYTES, [1000]]);
});

test('a frame of too many elements still gives its result, and keeps its text', () => {
  const xml = domain({ more: '<a/>'.repeat(500_000) });
  const { code, serverTransactionId, unparsed } = readFrame(xml);
  expect([code, serverTransactionId, unparsed.length, unparsed[0].text === xml]).toEqual([1000, 'theirs-1', 1, true]);
});
