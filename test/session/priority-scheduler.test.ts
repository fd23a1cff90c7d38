import fc from 'fast-check';
import { PriorityScheduler } from '../../src/session/priority-scheduler';

const waiter = fc.record({ lane: fc.constantFrom('urgent', 'normal', 'bulk'), aborts: fc.boolean() });

test('every waiter that does not abort is served once, in the order of its lane, within the capacity', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(waiter, { maxLength: 40 }),
      fc.integer({ min: 1, max: 4 }),
      fc.scheduler(),
      async (waiters, capacity, scheduler) => {
        let free = 0;
        let busy = 0;
        const priorityScheduler = new PriorityScheduler({
          acquire: () => (free > 0 ? free-- : undefined),
          release: () => free++,
        });
        const served = [];
        const all = waiters.map(({ lane, aborts }, number) => {
          const controller = new AbortController();
          const result = priorityScheduler.withResource({ lane, number }, controller.signal, async () => {
            served.push({ lane, number, busy: ++busy });
            await scheduler.schedule(Promise.resolve());
            busy--;
          });
          if (aborts) controller.abort('left');
          return result.catch((reason) => reason);
        });
        free = capacity;
        priorityScheduler.dispatch();

        expect(await scheduler.waitFor(Promise.all(all))).toEqual(
          waiters.map(({ aborts }) => (aborts ? 'left' : undefined)),
        );
        expect(served.filter(({ busy }) => busy > capacity)).toEqual([]);
        expect(free).toBe(capacity);
        for (const wanted of ['urgent', 'normal', 'bulk']) {
          const stayed = waiters.flatMap(({ lane, aborts }, number) => (lane === wanted && !aborts ? number : []));
          expect(served.filter(({ lane }) => lane === wanted).map(({ number }) => number)).toEqual(stayed);
        }
        const lanes = served.map(({ lane }) => lane[0]).join('');
        expect(lanes).toMatch(/^(u[nb])*(u*|[nb]*)$/);
        expect(lanes.replaceAll('u', '')).toMatch(/^(nnnnb)*n{0,4}(n*|b*)$/);
      },
    ),
  );
});
