import { BatchSender } from '../../src/batch/batch-sender';
import { failure } from '../../src/epp/reply';
import { failureType } from '../../src/epp/result-codes';

const refusal = (code) => ({ outcome: 'refused', transactionId: 't-1', error: { type: failureType(code) } });

test.each([
  ...[2104, 2200, 2501, 2502].map((code) => [code, 1, refusal(code)]),
  ...[2201, 2202, 2302, 2306].map((code) => [code, 3, refusal(code)]),
  ...['journal-unavailable', 'registry-unavailable', 'unknown-registry'].map((type) => [type, 1, failure(type, '')]),
  ...['object-unsettled', 'price-exceeded', 'prerequisite-failed'].map((type) => [type, 3, failure(type, '')]),
  ['a time-out', 1, failure('outcome-unknown', '')],
  ['one lost answer', 3, { ...failure('outcome-unknown', ''), transactionId: 't-1' }],
])('after %s, %i of 3 rows have been sent, and each has a result', async (_, sent, reply) => {
  const send = jest.fn().mockResolvedValue(reply);
  const row = { registry: 'a', command: 'hello', objects: '', content: null, requires: [], request: {} };
  const sender = new BatchSender({ send, window: 1, signal: new AbortController().signal });
  const lines = [];
  for await (const result of sender.sendAll([1, 2, 3].map((line) => ({ ...row, line })))) lines.push(result.row.line);
  expect(lines).toEqual([1, 2, 3]);
  expect(send).toHaveBeenCalledTimes(sent);
});
