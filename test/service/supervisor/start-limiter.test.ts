import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { StartLimiter } from '../../../src/service/supervisor/start-limiter';

test('children start in order and a few at a time, and none waits while there is room', async () => {
  const step = fc.tuple(fc.constantFrom('ask', 'ask', 'load', 'stop'), fc.nat());
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 3 }), fc.array(step, { maxLength: 30 }), async (atOnce, steps) => {
      const starts = new StartLimiter(atOnce);
      const children = [];
      const inState = (wanted) => children.filter(({ state }) => state === wanted);
      for (const [action, pick] of steps) {
        const child = children[pick % children.length];
        if (action === 'ask') children.push(ask(starts));
        else if (action === 'stop') child?.stopping.abort();
        else child?.end?.();
        await nextTurn();

        const unfinished = children.filter(({ state }) => state !== 'over');
        expect(inState('loading')).toEqual(unfinished.slice(0, atOnce));
        expect(inState('waiting').filter(({ stopping }) => stopping.signal.aborted)).toEqual([]);
      }
    }),
  );
});

function ask(starts) {
  const child = { state: 'waiting', stopping: new AbortController(), end: undefined };
  void starts.turn(child.stopping.signal).then((endTurn) => {
    child.state = endTurn ? 'loading' : 'over';
    child.end = () => ((child.state = 'over'), endTurn?.());
  });
  return child;
}
