import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { StartLimiter } from '../../../src/service/supervisor/start-limiter';

test('workers start in order and a few at a time, and none waits while there is room', async () => {
  const step = fc.tuple(fc.constantFrom('ask', 'ask', 'load', 'stop'), fc.nat());
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 3 }), fc.array(step, { maxLength: 30 }), async (maxLoading, steps) => {
      const limiter = new StartLimiter(maxLoading);
      const workers = [];
      const inState = (wanted) => workers.filter(({ state }) => state === wanted);
      for (const [action, pick] of steps) {
        const worker = workers[pick % workers.length];
        if (action === 'ask') workers.push(requestStart(limiter));
        else if (action === 'stop') worker?.stopping.abort();
        else worker?.end?.();
        await nextTurn();

        const unfinished = workers.filter(({ state }) => state !== 'over');
        expect(inState('loading')).toEqual(unfinished.slice(0, maxLoading));
        expect(inState('waiting').filter(({ stopping }) => stopping.signal.aborted)).toEqual([]);
      }
    }),
  );
});

function requestStart(limiter) {
  const worker = { state: 'waiting', stopping: new AbortController(), end: undefined };
  void limiter.acquire(worker.stopping.signal).then((release) => {
    worker.state = release ? 'loading' : 'over';
    worker.end = () => ((worker.state = 'over'), release?.());
  });
  return worker;
}
