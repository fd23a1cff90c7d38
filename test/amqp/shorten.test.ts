import fc from 'fast-check';
import { encode, shortenEvent, shortenReply } from '../../src/amqp/shorten';
import { commandFinished } from '../../src/execution/command-finished';
import { nodeppReply } from '../../src/nodepp/reply';

const ids = { transactionId: 'ours-1', serverTransactionId: 'theirs-1', idempotencyKey: 'k'.repeat(200) };
const head = { success: true, outcome: 'done', registry: 'ote-a', command: 'createDomain', resultCode: 1000, ...ids };
const data = { name: 'example.test', exDate: '2030-01-01T00:00:00.000Z', authInfo: 'Tk7-vq2#mZp4Wx9r' };
const fee = { currency: 'USD', amount: '10.00' };

test('whichever parts are large, the reply fits, keeps its outcome, ids, auth code and charge, and names each cut', () => {
  const text = fc.nat(5000).map((length) => 'é'.repeat(length));
  const parts = fc.tuple(text, text, text, text, text, fc.integer({ min: 4096, max: 20_000 }));
  const property = fc.property(parts, ([raw, resultMessage, unknown, extra, listed, limit]) => {
    const whole = {
      ...head,
      resultMessage,
      raw,
      unparsed: [{ text: unknown }],
      data: { ...data, list: [listed] },
      extension: { fee, extra },
    };
    const event = commandFinished(whole, 'entry', {});
    const shortEvent = shortenEvent(event, limit);
    expect([shortEvent.id, encode(shortEvent).length <= limit]).toEqual([event.id, true]);
    for (const short of [shortenReply(whole, limit), shortEvent.data]) {
      expect(encode(short).length).toBeLessThanOrEqual(limit);
      expect(short).toMatchObject({ ...head, data, extension: { fee } });
      const at = (reply, field) => JSON.stringify(field.split('.').reduce((value, key) => value[key], reply));
      const changed = ['raw', 'resultMessage', 'unparsed', 'data.list', 'extension.extra'].filter(
        (field) => at(short, field) !== at(whole, field),
      );
      expect(short.warnings.map(({ field }) => field).sort()).toEqual(changed.sort());
    }
  });
  fc.assert(property);
});

test('a failure keeps its type and its list of details', () => {
  const error = {
    type: 'invalid-request',
    message: 'x'.repeat(9000),
    retryable: false,
    details: Array(900).fill({ field: 'ns' }),
  };
  const short = shortenReply({ ...head, success: false, outcome: 'invalid', data: null, error }, 2048);
  expect(short.error).toEqual({ ...error, message: 'x'.repeat(255), details: [] });
});

test("nodepp's callers get their own shape, with the warnings", () => {
  const raw = `<epp><response><result code="1000"><msg>${'x'.repeat(9000)}</msg></result></response></epp>`;
  const short = shortenReply({ ...head, resultMessage: 'Done', data, raw }, 2048, (reply) => nodeppReply(reply, true));
  expect(short).toMatchObject({
    result: { code: 1000 },
    transactionId: { svTRID: 'theirs-1' },
    warnings: [{ field: 'raw' }],
  });
});
