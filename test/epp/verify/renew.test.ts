import { ABSENT, BLANK, BUSY, domain, extended, HIDDEN, own } from '../answers';
import { plan, recentWrites, scriptedAsk } from '../harness';
import { CLOSE, NEW, OLD, verdict, verify } from './harness';

const request = { name: 'a.test', curExpDate: '2031-03-01' };
const until = (year, more = {}) => domain({ exDate: `${year}-03-01T08:00:00Z`, ...more });
const at = (exDate) => domain({ exDate });
const inGrace = (shown, ...statuses) =>
  extended(shown, own('rgp', 'infData', statuses.map((s) => `<rgpStatus s="${s}"/>`).join('')));
const aYearOn = (date) => at(date.replace('2030', '2031'));
const IN_TEN_HOURS = '2030-06-15T22:00:00Z';
const TWO_DAYS_AGO = '2030-06-13T12:00:00Z';
const NEXT_MONTH = '2030-07-15T12:00:00Z';
const PENDING = { status: ['pendingRenew'] };

test.each([
  ['applied', 'the expiry moved by the period', until(2031), until(2032)],
  ['unapplied', 'nothing changed', until(2031, { upDate: OLD }), until(2031, { upDate: OLD })],
  ['applied', '29 February became the 28th', at('2032-02-29T08:00:00Z'), at('2033-02-28T08:00:00Z')],
  ['undecidable', 'it moved by another period', until(2031), until(2033)],
  ['undecidable', 'it moved back', until(2031), until(2030)],
  [
    'undecidable',
    'the domain changed but its expiry did not',
    until(2031, { upDate: OLD }),
    until(2031, { upDate: NEW }),
  ],
  ['pending', 'a renewal has become pending', until(2031), until(2031, PENDING)],
  ['undecidable', 'one that was pending already has ended', until(2031, PENDING), until(2032)],
  ['undecidable', 'one was pending already', until(2031, PENDING), until(2031, PENDING)],
  [
    'undecidable',
    "another registrar's domain has one pending",
    until(2031, { clID: 'them' }),
    until(2031, { ...PENDING, clID: 'them' }),
  ],
  ['undecidable', 'a transfer away added the year', until(2031), until(2032, { clID: 'them' })],
  ['undecidable', 'a transfer to us added the year', until(2031, { clID: 'them' }), until(2032)],
  ['undecidable', 'auto-renewal fell due meanwhile', at(NEW), at(NEW.replace('2030', '2031'))],
  ['undecidable', 'auto-renewal was just due', at(CLOSE), at(CLOSE.replace('2030', '2031'))],
  ['undecidable', 'auto-renewal may have come early', at(IN_TEN_HOURS), aYearOn(IN_TEN_HOURS)],
  ['undecidable', 'auto-renewal may have come late', at(TWO_DAYS_AGO), aYearOn(TWO_DAYS_AGO)],
  [
    'undecidable',
    'the registry shows an auto-renewal',
    at(NEXT_MONTH),
    inGrace(aYearOn(NEXT_MONTH), 'autoRenewPeriod'),
  ],
  [
    'applied',
    'the registry shows an explicit renewal',
    at(IN_TEN_HOURS),
    inGrace(aYearOn(IN_TEN_HOURS), 'renewPeriod'),
  ],
  [
    'applied',
    'it shows both, and two years',
    at(NEW),
    inGrace(at(NEW.replace('2030', '2032')), 'renewPeriod', 'autoRenewPeriod'),
  ],
  [
    'undecidable',
    'it showed an explicit renewal before',
    inGrace(at(NEW), 'renewPeriod'),
    inGrace(aYearOn(NEW), 'renewPeriod'),
  ],
  [
    'applied',
    "the auto-renewal shown is last year's",
    inGrace(until(2031), 'autoRenewPeriod'),
    inGrace(until(2032), 'autoRenewPeriod'),
  ],
  ['applied', 'it expires next month', at(NEXT_MONTH), aYearOn(NEXT_MONTH)],
  ['applied', 'it had expired long before', until(2030), until(2031)],
  ['undecidable', 'no expiry is shown', domain(), domain()],
  ['undecidable', 'the first look-up showed nothing', BLANK, until(2031)],
  ['undecidable', 'the login may not look', HIDDEN, HIDDEN],
  ['undecidable', 'the domain has gone', until(2031), ABSENT],
  ['unapplied', 'the domain never was', ABSENT, ABSENT],
  ['ask again', 'the registry is busy', until(2031), BUSY],
])('%s: %s', async (expected, _, before, after) => {
  const curExpDate = /<exDate>(.{10})/.exec(before)?.[1] ?? request.curExpDate;
  expect(await verdict('renewDomain', { ...request, curExpDate }, { before, after })).toBe(expected);
});

test('months count as months, and the new expiry is reported', async () => {
  const scene = { before: at('2031-01-31T08:00:00Z'), after: at('2031-02-28T08:00:00Z') };
  expect(await verify('renewDomain', { name: 'a.test', period: { value: 1, unit: 'm' } }, scene)).toEqual({
    kind: 'applied',
    pending: false,
    isCertain: true,
    data: { name: 'a.test', exDate: '2031-02-28T08:00:00.000Z' },
  });
});

const renewedTo2031 = { expiry: { time: Date.parse('2031-03-01T08:00:00Z'), day: '2031-03-01' } };
const changed = (year, more) => until(year, { upDate: NEW, ...more });
const lastWeek = (more) => domain({ exDate: '2031-06-08T08:00:00Z', ...more });

test.each([
  ['unapplied', 'our renew', until(2030), renewedTo2031, changed(2031)],
  ['applied', 'our renew', until(2030), renewedTo2031, changed(2032)],
  ['applied', 'our create', ABSENT, { created: true, ...renewedTo2031 }, changed(2032)],
  ['unapplied', 'our update', until(2031), {}, changed(2031)],
  ['undecidable', 'our update, in what may be the grace of an auto-renewal', lastWeek(), {}, lastWeek({ upDate: NEW })],
  ['undecidable', 'our pending renew', until(2031), { status: { pendingRenew: true } }, until(2031, PENDING)],
])('%s: the first look-up predates %s', async (expected, _, before, effect, after) => {
  expect(await verdict('renewDomain', { name: 'a.test' }, { before, recent: [effect], after })).toBe(expected);
});

test('an expiry that our previous renew reported is not attributed to this one, however old the first look-up was', async () => {
  const history = [{ command: 'renewDomain', data: { exDate: '2031-03-01T08:00:00.000Z' } }];
  const scene = { before: until(2030), after: changed(2031), history };
  expect(await verdict('renewDomain', { name: 'a.test' }, scene)).toBe('unapplied');
});

describe('before it is sent', () => {
  const prepare = (data, answers, ...recent) =>
    plan('renewDomain', { name: 'a.test', ...data }).prepare(scriptedAsk(...answers), recentWrites(...recent));

  test.each([
    ['2030-03-01', 'expiry-mismatch'],
    ['2031-02-27', 'expiry-mismatch'],
    ['2031-02-28', undefined],
    ['2031-03-02', undefined],
    ['2032-03-01', 'expiry-mismatch'],
  ])('curExpDate %s against 2031-03-01 gives %s', async (curExpDate, type) => {
    expect((await prepare({ curExpDate }, [until(2031)])).answer?.localRefusal.type).toBe(type);
  });

  test('our own last renew corrects a lagging look-up, with no second look-up', async () => {
    expect((await prepare({}, [until(2030)], renewedTo2031)).choices.curExpDate).toBe('2031-03-01');
    const repeat = await prepare({ curExpDate: '2030-03-01' }, [until(2030)], renewedTo2031);
    expect(repeat.answer.localRefusal.message).toBe('curExpDate is 2030-03-01, but the domain expires on 2031-03-01');
  });

  test("somebody else's later renew counts before our own", async () => {
    expect((await prepare({}, [until(2032)], renewedTo2031)).choices.curExpDate).toBe('2032-03-01');
  });

  test.each([{ expiry: null }, { expiry: { time: renewedTo2031.expiry.time } }, undefined])(
    'the look-up is repeated until it shows a write with the effect %j',
    async (effect) => {
      expect((await prepare({}, [until(2030), changed(2031)], effect)).choices.curExpDate).toBe('2031-03-01');
    },
  );
});
