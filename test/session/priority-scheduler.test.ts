import fc from 'fast-check';
import { PriorityScheduler } from '../../src/session/priority-scheduler';

const user = fc.record({ lane: fc.constantFrom('urgent', 'normal', 'bulk'), leaves: fc.boolean() });

test('everyone who stays is served once, in the order of their lane, within the capacity', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(user, { maxLength: 40 }),
      fc.integer({ min: 1, max: 4 }),
      fc.scheduler(),
      async (users, capacity, scheduler) => {
        let free = 0;
        let busy = 0;
        const turns = new PriorityScheduler({ lend: () => (free > 0 ? free-- : undefined), takeBack: () => free++ });
        const served = [];
        const all = users.map(({ lane, leaves }, number) => {
          const controller = new AbortController();
          const turn = turns.take({ lane, number }, controller.signal, async () => {
            served.push({ lane, number, busy: ++busy });
            await scheduler.schedule(Promise.resolve());
            busy--;
          });
          if (leaves) controller.abort('left');
          return turn.catch((reason) => reason);
        });
        free = capacity;
        turns.dispatch();

        expect(await scheduler.waitFor(Promise.all(all))).toEqual(
          users.map(({ leaves }) => (leaves ? 'left' : undefined)),
        );
        expect(served.filter(({ busy }) => busy > capacity)).toEqual([]);
        expect(free).toBe(capacity);
        for (const wanted of ['urgent', 'normal', 'bulk']) {
          const stayed = users.flatMap(({ lane, leaves }, number) => (lane === wanted && !leaves ? number : []));
          expect(served.filter(({ lane }) => lane === wanted).map(({ number }) => number)).toEqual(stayed);
        }
        const lanes = served.map(({ lane }) => lane[0]).join('');
        expect(lanes).toMatch(/^(u[nb])*(u*|[nb]*)$/);
        expect(lanes.replaceAll('u', '')).toMatch(/^(nnnnb)*n{0,4}(n*|b*)$/);
      },
    ),
  );
});
