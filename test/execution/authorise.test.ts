import { failure } from '../../src/epp/reply';
import { decline } from '../../src/execution/decline';
import { unsentOrUnknown } from '../../src/execution/unsent-or-unknown';
import { parseRequest } from '../support/catalog';
import { useDefer } from '../support/defer';
import { openSandbox, startEngine } from '../support/engine';

const defer = useDefer(afterAll);
const cause = { type: 'registry-unavailable', reason: 'the login is down' };

test('a caller that is denied gets no stored reply, whether its request is executed or declined', async () => {
  const accessPolicy = ({ name }) => (name === 'billing' ? undefined : failure('not-allowed', 'Not for you'));
  const { engine, send } = startEngine(defer, await openSandbox(defer), { accessPolicy });
  const request = { command: 'createDomain', data: { name: 'private.test' }, idempotencyKey: 'order-1' };
  const parsed = parseRequest(Buffer.from(JSON.stringify(request)));
  const repliesTo = async (name) => {
    const principal = { transport: 'amqp', name };
    return [await send(request, { principal }), await decline(engine, parsed, { principal, cause })];
  };

  expect(await repliesTo('billing')).toMatchObject([{ outcome: 'done' }, { outcome: 'done', replayed: true }]);
  const denial = { outcome: 'invalid', data: null, error: { type: 'not-allowed' } };
  expect(await repliesTo('support')).toMatchObject([denial, denial]);
});

test.each([
  [{ journal: 'unread' }, 'unsent'],
  [{ journal: 'no-entry', hasKey: true, isRedelivery: true }, 'unsent'],
  [{ journal: 'no-entry-yet', hasKey: true }, 'unsent'],
  [{ journal: 'no-entry-yet', isRedelivery: true }, 'unknown'],
  [{ journal: 'unread', hasKey: true }, 'unknown'],
  [{ journal: 'unread', isRedelivery: true }, 'unknown'],
  [{ journal: 'no-entry', mayHaveBeenSent: true }, 'unknown'],
])('an unfinished write with %j is %s, and a read is unsent', (facts, outcome) => {
  const outcomes = [true, false].map((isWrite) => unsentOrUnknown({ isWrite, ...facts }, cause).outcome);
  expect(outcomes).toEqual([outcome, 'unsent']);
});
