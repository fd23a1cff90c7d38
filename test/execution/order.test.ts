import fc from 'fast-check';
import { useDefer } from '../support/defer';
import { HOLDER, openSandbox, startEngine, until } from '../support/engine';

const defer = useDefer();

/** Each takes a tag that makes its objects its own. */
const STEPS = {
  createContact: (tag) => ['createContact', { id: `c-${tag}`, ...HOLDER }],
  deleteContact: (tag) => ['deleteContact', { id: `c-${tag}` }],
  checkContact: (tag) => ['checkContact', { id: `c-${tag}` }],
  createHost: (tag) => ['createHost', { name: `ns.${tag}.example` }],
  deleteHost: (tag) => ['deleteHost', { name: `ns.${tag}.example` }],
  createGlue: (tag) => ['createHost', { name: `ns.${tag}.test`, addr: '192.0.2.1' }],
  deleteGlue: (tag) => ['deleteHost', { name: `ns.${tag}.test` }],
  createDomain: (tag) => ['createDomain', { name: `${tag}.test`, registrant: `c-${tag}`, ns: `ns.${tag}.example` }],
  createBare: (tag) => ['createDomain', { name: `${tag}.test` }],
  createOther: (tag) => ['createDomain', { name: `other-${tag}.test`, contacts: { tech: `c-${tag}` } }],
  addContact: (tag) => ['updateDomain', { name: `${tag}.test`, add: { contacts: { admin: `c-${tag}` } } }],
  removeHost: (tag) => ['updateDomain', { name: `${tag}.test`, rem: { ns: `ns.${tag}.example` } }],
  renew: (tag) => ['renewDomain', { name: `${tag}.test` }],
  checkDomain: (tag) => ['checkDomain', { name: `${tag}.test` }],
  infoDomain: (tag) => ['infoDomain', { name: `${tag}.test` }],
  deleteDomain: (tag) => ['deleteDomain', { name: `${tag}.test` }],
};

const summary = ({ command, resultCode, data }) => [
  command,
  resultCode,
  data?.results?.[0].available,
  data?.exDate?.slice(0, 4),
];

test('commands enqueued without waiting end as if each had waited for the one before', async () => {
  const sandbox = await openSandbox(defer);
  const { call } = startEngine(defer, sandbox, { sessions: 4, pipeline: 3, maxCheckNames: 10 });
  await until(() => sandbox.sessions() === 4);
  let runs = 0;

  const step = fc.record({ name: fc.constantFrom(...Object.keys(STEPS)), stallMs: fc.constantFrom(0, 0, 6) });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 16, size: 'max' }), async (steps) => {
      runs++;
      const sequential = [];
      for (const { name } of steps) sequential.push(await call(...STEPS[name](`p${runs}`)));

      const concurrent = steps.map(({ name, stallMs }) => {
        const [command, data] = STEPS[name](`e${runs}`);
        if (stallMs) sandbox.inject({ type: 'stall-before', command, ms: stallMs });
        return call(command, data);
      });
      expect((await Promise.all(concurrent)).map(summary)).toEqual(sequential.map(summary));
    }),
    { numRuns: 60 },
  );
});
