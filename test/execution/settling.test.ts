import { useDefer } from '../support/defer';
import { HOLDER, openSandbox, startEngine } from '../support/engine';

const defer = useDefer(afterAll);
const name = 'example.test';
const host = 'ns1.example.net';
const id = 'holder1';
const authInfo = 'Code-123';
const dsData = { keyTag: 1, alg: 13, digestType: 2, digest: 'AB'.repeat(32) };

// In this order each is valid. The last column is the frame that a composed command comes down to.
const LIFE = [
  ['a', 'createContact', { id, ...HOLDER, authInfo }],
  ['a', 'updateContact', { id, chg: { email: 'new@example.net', city: 'Galway' } }],
  ['a', 'createHost', { name: host }],
  ['a', 'updateHost', { name: host, add: { status: 'clientDeleteProhibited' } }],
  ['a', 'updateHost', { name: host, rem: { status: 'clientDeleteProhibited' }, chg: { name: 'ns2.example.net' } }],
  ['a', 'createDomain', { name: 'made-up.test' }],
  ['a', 'createDomain', { name: 'given.test', authInfo, period: 2 }],
  ['a', 'renewDomain', { name, period: 2 }],
  ['a', 'updateDomain', { name, add: { contacts: { tech: id } }, chg: { registrant: id } }],
  ['a', 'updateDomain', { name, extension: { secDNS: { add: { dsData } } } }],
  ['a', 'updateNameservers', { name, ns: ['ns2.example.net'] }, 'updateDomain'],
  ['a', 'updateAutoRenew', { name: 'given.test', autoRenew: false }, 'updateDomain'],
  ['b', 'transferDomain', { name, op: 'request', authInfo }],
  ['a', 'transferDomain', { name, op: 'reject' }],
  ['b', 'transferDomain', { name, op: 'request', authInfo }],
  ['b', 'transferDomain', { name, op: 'cancel' }],
  ['b', 'transferDomain', { name, op: 'request', authInfo }],
  ['a', 'transferDomain', { name, op: 'approve' }],
  ['b', 'transferContact', { id, op: 'request', authInfo }],
  ['a', 'transferContact', { id, op: 'approve' }],
  ['b', 'deleteDomain', { name }],
  ['b', 'deleteContact', { id }],
  ['a', 'deleteHost', { name: 'ns2.example.net' }],
];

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
    for (const [as, command, data, frame = command] of LIFE) {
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
