import fc from 'fast-check';
import { Locks } from '../../src/execution/locks';

const claim = fc.record({
  modes: fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd'), fc.constantFrom('read', 'refer', 'write')),
  aborts: fc.nat(5).map((roll) => roll === 0),
});

const conflicts = (one, other) =>
  Object.entries(one.modes).some(
    ([name, mode]) => other.modes[name] && (mode === 'write' || mode !== other.modes[name]),
  );

test('work starts only when all earlier work that it conflicts with is over, and all of it ends', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(claim, { maxLength: 15 }), fc.scheduler(), async (claims, scheduler) => {
      const locks = new Locks();
      const events = [];
      const all = claims.map(({ modes, aborts }, index) => {
        const controller = new AbortController();
        if (aborts) void scheduler.schedule(Promise.resolve()).then(() => controller.abort());
        const work = async () => {
          events.push(`+${index}`);
          await scheduler.schedule(Promise.resolve());
          events.push(`-${index}`);
        };
        return locks.hold(new Map(Object.entries(modes)), controller.signal, work);
      });
      await scheduler.waitFor(Promise.allSettled(all));

      claims.forEach((later, index) => {
        const start = events.indexOf(`+${index}`);
        expect(start >= 0 || later.aborts).toBe(true);
        const overtaken = claims.filter(
          (earlier, at) => at < index && conflicts(earlier, later) && events.indexOf(`-${at}`) > start,
        );
        expect(start < 0 ? [] : overtaken).toEqual([]);
      });
    }),
  );
});

test('work that does not conflict runs together', async () => {
  const locks = new Locks();
  const started = [];
  const hold = (label, modes) =>
    locks.hold(
      new Map(Object.entries(modes)),
      new AbortController().signal,
      () => new Promise(() => started.push(label)),
    );
  for (const [label, modes] of Object.entries({
    first: { a: 'write', c: 'refer' },
    second: { b: 'write', c: 'refer' },
    third: { a: 'read' },
  })) {
    void hold(label, modes);
  }
  await new Promise(setImmediate);
  expect(started).toEqual(['first', 'second']);
});
