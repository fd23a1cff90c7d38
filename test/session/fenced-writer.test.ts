import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { FencedWriter } from '../../src/session/fenced-writer';
import { deferred } from '../../src/util/waiting';

function open(shouldBatch) {
  const socket = new PassThrough({ encoding: 'utf8' });
  const renewed = deferred();
  const permit = { isGood: true, isValid: () => permit.isGood, renewNow: () => renewed.promise };
  const refused = jest.fn();
  const writer = new FencedWriter(socket, shouldBatch, permit, refused);
  const sent = () => nextTurn().then(() => socket.read());
  return { permit, renewed, refused, sent, write: (text) => writer.write(Buffer.from(text)) };
}

test.each([true, false])('frames wait, in order, for a permit that has expired (batching: %s)', async (shouldBatch) => {
  const { permit, renewed, sent, write } = open(shouldBatch);
  write('a');
  expect(await sent()).toBe('a');
  permit.isGood = false;
  write('b');
  expect(await sent()).toBeNull();
  permit.isGood = true;
  write('c');
  renewed.resolve();
  expect(await sent()).toBe('bc');
});

test('a permit that expires while frames are being batched stops them, and one that is lost drops them', async () => {
  const { permit, renewed, refused, sent, write } = open(true);
  write('a');
  permit.isGood = false;
  await nextTurn();
  renewed.reject(new Error('lost'));
  expect([await sent(), refused.mock.calls.length]).toEqual([null, 1]);
});
