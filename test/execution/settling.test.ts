import { useDefer } from '../support/defer';
import { openSandbox, startEngine } from '../support/engine';
import { authInfo, name, WRITES } from './every-write';

const defer = useDefer(afterAll);

test.concurrent.each([
  [{ type: 'stall-before' }, false],
  [{ type: 'stall-after' }, true],
  [{ type: 'stall-before', ms: 1100 }, true],
  [{ type: 'hang-up-before' }, false],
  [{ type: 'hang-up-after' }, true],
  [{ type: 'garble-after' }, true],
  [{ type: 'fail-before', code: 2500 }, false],
  [{ type: 'fail-after', code: 2500 }, true],
])(
  'under %j every kind of write is applied once, and reported so',
  async (fault, isRecovered) => {
    const sandbox = await openSandbox(defer, { enforceCurExpDate: false });
    // Only a stall needs a time-out. On a busy machine a short one can also lose the answer to a resend.
    const commandTimeoutMs = fault.type.startsWith('stall') ? 800 : 10_000;
    const [a, b] = ['a', 'b'].map((as) => startEngine(defer, sandbox, { as, commandTimeoutMs }));
    await a.call('createDomain', { name, authInfo });
    for (const [as, command, data, frame = command] of WRITES) {
      const applied = sandbox.history.length;
      sandbox.inject({ ...fault, command: frame, op: data.op });
      const reply = await { a, b }[as].call(command, data);
      const outcome = data.op === 'request' ? 'pending' : 'done';
      expect([command, data, reply.outcome, reply.recovered === true]).toEqual([command, data, outcome, isRecovered]);
      expect(sandbox.history.slice(applied)).toMatchObject([{ command: frame, clTRID: reply.transactionId }]);
      if (/^(create|renew)Domain/.test(command)) expect(reply.data.exDate).toBe(sandbox.domain(data.name).exDate);
    }
    expect(sandbox.ledger.map(({ operation }) => operation).join()).toBe('create,create,create,renew,transfer');
  },
  180_000,
);
