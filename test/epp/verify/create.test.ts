import { ABSENT, answer, BUSY, checked, contact, domain, HIDDEN, host } from '../answers';
import { scriptedAsk } from '../harness';
import { CLOSE, LATER, NEW, OLD, TODAY, verdict, verify } from './harness';

const name = 'a.test';
const createdAt = (crDate) => ({ command: 'createDomain', data: { crDate } });
const deleted = { command: 'deleteDomain', data: null };

test.each(
  [
    ['unapplied', 'absent and available', [ABSENT, checked({ [name]: 1 })]],
    ['undecidable', 'absent yet not available', [ABSENT, checked({ [name]: 0 })]],
    ['unapplied', 'absent, with a check that is refused', [ABSENT, answer(2306)]],
    ['ask again', 'absent, with a check that fails', [ABSENT, BUSY]],
    ['ask again', 'not shown for now', BUSY],
    ['ask again', 'shown in no form that we read', answer(1000)],
    ['unapplied', 'hidden from us', HIDDEN],
    ['unapplied', "new and another's", domain({ clID: 'them', crDate: NEW })],
    ['applied', 'new, ours, with our code', domain({ crDate: NEW, pw: 'code' })],
    ['applied', 'new and ours, with no code shown', domain({ crDate: NEW })],
    ['applied', 'new and ours, with a masked code', domain({ crDate: NEW, pw: '****' })],
    ['applied', 'new, made by us and since moved', domain({ clID: 'them', crID: 'us', crDate: NEW })],
    ['applied', 'new, with our code under another id', domain({ clID: '1234', crDate: NEW, pw: 'code' })],
    ['pending', 'awaiting approval', domain({ crDate: NEW, status: ['pendingCreate'] })],
    ['unapplied', 'ours of old, even with the same code', domain({ crDate: OLD, pw: 'code' })],
    ['applied', 'ours since about then, with our code', domain({ crDate: CLOSE, pw: 'code' })],
    ['undecidable', 'ours since about then, with no code shown', domain({ crDate: CLOSE })],
    [
      'unapplied',
      'from our last create, whose date was more exact',
      domain({ crDate: CLOSE, pw: 'code' }),
      [createdAt('2030-06-15T11:59:58.400Z')],
    ],
    [
      'undecidable',
      'perhaps from our last create, which gave no date',
      domain({ crDate: CLOSE, pw: 'code' }),
      [createdAt()],
    ],
    [
      'unapplied',
      'the one that we have just deleted',
      domain({ crDate: CLOSE, pw: 'code', status: ['pendingDelete'] }),
      [deleted],
    ],
    ['unapplied', "outside the registry's zones", answer(2005)],
    ['undecidable', "ours since about then, with the registry's own code", domain({ crDate: CLOSE, pw: 'other' })],
    ['undecidable', 'new and ours, with another code', domain({ crDate: NEW, pw: 'other' })],
    ['undecidable', 'new, showing some code under another id', domain({ clID: '1234', crDate: NEW, pw: 'other' })],
    ['undecidable', 'new, with no sponsor shown', domain({ clID: undefined, crDate: NEW })],
    ['undecidable', 'ours, with no date', domain()],
    ['undecidable', 'ours, dated only by the day', domain({ crDate: TODAY })],
    ['undecidable', 'ours, dated by midnight in its own zone', domain({ crDate: `${TODAY}T00:00:00+01:00` })],
    ['unapplied', 'ours, dated only by an earlier day', domain({ crDate: '2030-06-13' })],
    ['unapplied', 'made by our last create', domain({ crDate: NEW }), [createdAt(NEW)]],
    ['unapplied', 'made by a raw create', domain({ crDate: NEW }), [{ ...createdAt(NEW), command: 'sendCommand' }]],
    ['applied', 'made again in the same second', domain({ crDate: NEW }), [deleted, createdAt(NEW)]],
  ].map(([expected, title, after, history = []]) => ({ expected, title, after, history })),
)('$expected: the domain is $title', async ({ expected, after, history }) => {
  expect(await verdict('createDomain', { name, authInfo: 'code' }, { after, history })).toBe(expected);
});

test('a code that we made up is proof whatever the dates say, and is reported', async () => {
  const after = domain({ crDate: OLD, exDate: LATER, pw: 'made-up' });
  expect(await verify('createDomain', { name }, { choices: { authInfo: 'made-up' }, after })).toEqual({
    kind: 'applied',
    pending: false,
    isCertain: true,
    data: { name, crDate: OLD, exDate: LATER, authInfo: 'made-up' },
  });
});

const person = { id: 'holder1', name: 'Ada', city: 'Leeds', cc: 'GB', email: 'ada@a.test' };

test.each([
  ['applied', 'createContact', person, contact({ crDate: NEW })],
  ['unapplied', 'createContact', person, ABSENT],
  ['undecidable', 'createContact', { ...person, id: 'auto' }, ABSENT],
  ['applied', 'createHost', { name: 'ns1.a.test' }, host({ crDate: NEW })],
  ['unapplied', 'createHost', { name: 'ns1.a.test' }, host({ crDate: OLD })],
])('%s: %s (%#)', async (expected, command, data, after) => {
  expect(await verdict(command, data, { after })).toBe(expected);
});

test('a resend refused with 2302, after a read that showed nothing, outweighs the date', async () => {
  const scene = { after: domain({ crDate: OLD }), isRepeatRefused: true };
  expect(await verdict('createDomain', { name, authInfo: 'code' }, scene)).toBe('applied');
  expect(await verdict('createDomain', { name }, { ...scene, after: domain({ clID: 'them' }) })).toBe('unapplied');
});

test.each([
  ['first', 'FIRST', 'HOLDER1'],
  ['first', '1234:FIRST', '1234:HOLDER1'],
  ['first', 'REG-first', 'REG-holder1'],
])('where %s became %s, a lost contact is looked for as %s', async (given, assigned, id) => {
  const after = scriptedAsk(contact({ id, crDate: NEW }));
  const { data } = await verify('createContact', person, { after, idRewrite: { given, assigned } });
  expect([data.id, after.asked]).toEqual([id, [`info contact: id:${id}`]]);
});

test.each(['C100234', '77-first', 'first-77'])('where first became %s, a lost contact is unknown', async (assigned) => {
  expect(await verdict('createContact', person, { idRewrite: { given: 'first', assigned } })).toBe('undecidable');
});

test('before any contact was seen to keep its id, an absent one is not called unsent', async () => {
  const verdictAfter = (...after) => verdict('createContact', person, { after, idRewrite: null });
  expect(await verdictAfter(ABSENT, ABSENT)).toBe('repeatable');
  expect(await verdictAfter(ABSENT, contact({ id: 'HOLDER1', crDate: NEW }))).toBe('applied');
});
