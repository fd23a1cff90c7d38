// Loses the answer to every kind of write just after the writes before it, while the registry's reads still lag. The
// chaos run meets these cases only by chance.
import { setTimeout as sleep } from 'node:timers/promises';
import { useDefer } from '../support/defer';
import { openSandbox, startEngine } from '../support/engine';
import { authInfo, name, WRITES } from './every-write';

const defer = useDefer();
const LAG_MS = 700;

/** Returns what is untrue in the reply to the write at `index`, with the `unseen` writes before it still lagging. */
async function faultOf({ index, unseen, type, quirks }) {
  const sandbox = await openSandbox(defer, { enforceCurExpDate: false, ...quirks });
  const settings = { readLagMs: LAG_MS, unknownAfterMs: 20_000 };
  const logins = { a: startEngine(defer, sandbox, settings), b: startEngine(defer, sandbox, { ...settings, as: 'b' }) };
  sandbox.configure({ readLagMs: LAG_MS });
  const steps = [['a', 'createDomain', { name, authInfo }], ...WRITES.slice(0, index)];
  for (const [position, [as, command, data]] of steps.entries()) {
    if (position === steps.length - unseen) await sleep(LAG_MS);
    expect([command, (await logins[as].call(command, data)).success]).toEqual([command, true]);
  }

  const [as, command, data, frame = command] = WRITES[index];
  const before = sandbox.history.length;
  sandbox.inject({ type, command: frame, op: data.op });
  const { success, outcome, resultCode } = await logins[as].call(command, data);
  const applied = sandbox.history.length - before;
  await Promise.all(Object.values(logins).map(({ stop }) => stop()));
  const isTrue = outcome === 'unknown' ? applied <= 1 : success && applied === 1;
  return isTrue
    ? []
    : `${index} ${command} ${data.op ?? ''}, ${unseen} unseen: ${outcome} ${resultCode}, applied ${applied}`;
}

describe.each([
  {},
  { datesToTheDay: true, hideAuthInfo: true },
  { objectClockOffsetMs: -180_000, infoNeedsAuthInfo: true },
])('at a registry with %j', (quirks) => {
  test.each(['hang-up-before', 'hang-up-after'])(
    'after %s, each write is applied once or reported unknown',
    async (type) => {
      const faults = [];
      for (const unseen of [1, 3])
        faults.push(await Promise.all(WRITES.map((_, index) => faultOf({ index, unseen, type, quirks }))));
      expect(faults.flat(2)).toEqual([]);
    },
    240_000,
  );
});
