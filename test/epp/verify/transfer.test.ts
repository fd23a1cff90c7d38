import { ABSENT, answer, BUSY, contact, domain, HIDDEN, resData, tags } from '../answers';
import { CLOSE, LATER, NEW, OLD, TODAY, verdict, verify } from './harness';

const name = 'a.test';
const shown = (values, type = 'domain') => answer(1000, resData(type, 'trnData', tags(values)));
const incoming = (trStatus, reDate, more = {}) =>
  shown({ name, trStatus, reID: 'us', reDate, acID: 'them', acDate: LATER, ...more });
const outgoing = (trStatus, reDate, more = {}) => incoming(trStatus, reDate, { reID: 'them', acID: 'us', ...more });

const NONE = answer(2301);
const WRONG_CODE = answer(2202);
const ours = domain();
const theirs = domain({ clID: 'them' });
const theirsPendingTransfer = domain({ clID: 'them', status: ['pendingTransfer'] });

describe('a request', () => {
  const request = { name, op: 'request', authInfo: 'code' };

  test.each([
    ['pending', 'ours is new', theirs, incoming('pending', NEW)],
    ['pending', 'ours is shown only with the code', theirs, [HIDDEN, incoming('pending', NEW)]],
    ['applied', 'ours is new and approved', theirs, incoming('serverApproved', NEW)],
    ['pending', 'ours is new and rejected, as a notice will tell', theirs, incoming('clientRejected', NEW)],
    ['unapplied', 'ours was cancelled, so is an earlier one', theirs, incoming('clientCancelled', NEW)],
    ['unapplied', 'ours is old', theirsPendingTransfer, incoming('pending', OLD)],
    ['undecidable', 'ours looks old, but was not pending before', theirs, incoming('pending', OLD)],
    ['undecidable', 'ours looks new, but one was pending before', theirsPendingTransfer, incoming('pending', NEW)],
    ['pending', 'ours has only a day, and was not pending before', theirs, incoming('pending', TODAY)],
    ['undecidable', 'ours has no date', HIDDEN, incoming('pending', undefined)],
    ['undecidable', 'ours is from about then', HIDDEN, incoming('pending', CLOSE)],
    ['unapplied', "another's is old", theirs, outgoing('clientApproved', OLD)],
    ['unapplied', 'we have only just lost it', theirs, [outgoing('clientApproved', NEW), theirs]],
    ['unapplied', 'it was ours, and is asked of us', ours, outgoing('pending', NEW)],
    [
      'unapplied',
      'a third party was there first',
      theirsPendingTransfer,
      incoming('pending', CLOSE, { reID: 'third' }),
    ],
    ['undecidable', 'the sides may be swapped', theirs, outgoing('pending', NEW)],
    ['undecidable', 'the sides may be swapped, and it is ours', theirs, [outgoing('serverApproved', NEW), ours]],
    ['undecidable', 'neither side has our id', theirs, incoming('pending', NEW, { reID: '1234' })],
    ['unapplied', 'there is none', theirs, [NONE, theirs]],
    ['unapplied', 'there is no such domain', ABSENT, [ABSENT, ABSENT, ABSENT]],
    ['unapplied', 'the code is wrong', HIDDEN, [HIDDEN, WRONG_CODE, HIDDEN, WRONG_CODE]],
    ['undecidable', 'the registry shows us nothing', HIDDEN, [HIDDEN, HIDDEN, HIDDEN, HIDDEN]],
    ['unapplied', 'info shows none, but only with the code', theirs, [HIDDEN, HIDDEN, HIDDEN, theirs]],
    ['unapplied', 'info calls the code a missing parameter', theirs, [NONE, answer(2003), theirs]],
    ['undecidable', 'it shows no statuses', theirs, [HIDDEN, HIDDEN, domain({ clID: 'them', status: [] })]],
    ['undecidable', "somebody's is pending", theirs, [HIDDEN, HIDDEN, theirsPendingTransfer]],
    ['applied', 'it came at once, with no trDate', theirs, [NONE, domain({ crID: 'them', crDate: OLD })]],
    ['applied', 'it came back at once', HIDDEN, [NONE, domain({ crID: 'us', crDate: OLD })]],
    ['undecidable', 'it went at once to an id that we do not know', theirs, [NONE, domain({ clID: '1234' })]],
    ['undecidable', 'it came, but one was pending before', theirsPendingTransfer, [NONE, domain({ trDate: NEW })]],
    ['unapplied', 'it was ours all along', ours, [NONE, domain({ trDate: NEW })]],
    ['applied', 'only trDate tells that it came', BUSY, [NONE, domain({ trDate: NEW })]],
    ['unapplied', 'only trDate tells that it was ours', BUSY, [NONE, domain({ trDate: OLD })]],
    ['undecidable', 'nothing tells since when it is ours', BUSY, [NONE, domain({ crDate: OLD })]],
    ['ask again', 'the registry is busy', theirs, [BUSY, BUSY]],
  ])('%s: %s', async (expected, _, before, after) => {
    expect(await verdict('transferDomain', request, { before, after })).toBe(expected);
  });

  const earlier = (data) => ({ command: 'transferDomain', data });
  const asked = earlier({ trStatus: 'pending', reDate: NEW });

  test.each([
    ['unapplied', 'is still pending', [asked], 'pending'],
    ['unapplied', 'was rejected', [asked], 'clientRejected'],
    ['pending', 'was cancelled, and one is pending again', [earlier(null), asked], 'pending'],
  ])('%s: our request of the same second %s', async (expected, _, history, trStatus) => {
    const scene = { before: HIDDEN, after: incoming(trStatus, NEW), history };
    expect(await verdict('transferDomain', request, scene)).toBe(expected);
  });

  test('a second request is not taken for done when its look-up predates our first', async () => {
    const first = { ...earlier({ trStatus: 'pending', reDate: CLOSE }), op: 'request' };
    const scene = { before: theirs, recent: [{ status: { pendingTransfer: true } }], history: [first] };
    expect(await verdict('transferDomain', request, { ...scene, after: incoming('pending', CLOSE) })).toBe('unapplied');
    expect(await verdict('transferDomain', request, { ...scene, after: incoming('pending', NEW) })).toBe('pending');
  });

  test('a request for a domain that we have just transferred away is recognised, although the look-up shows it as ours', async () => {
    const scene = { before: ours, recent: [{ isOurs: false }], after: [NONE, ours] };
    expect(await verdict('transferDomain', request, scene)).toBe('applied');
  });

  test("a contact's is reported with the usual data", async () => {
    const data = { id: 'holder1', trStatus: 'pending', reID: 'us', reDate: NEW, acID: 'them' };
    const scene = { before: contact({ clID: 'them' }), after: shown(data, 'contact') };
    expect(await verify('transferContact', { id: 'holder1', op: 'request' }, scene)).toEqual({
      kind: 'applied',
      pending: true,
      data,
    });
  });
});

describe('a decision', () => {
  const asked = outgoing('pending', OLD);
  const asking = incoming('pending', OLD);
  const due = { acDate: NEW };

  test.each([
    ['applied', 'approve', 'it is approved', asked, outgoing('clientApproved', OLD)],
    ['applied', 'reject', 'it is rejected', asked, outgoing('clientRejected', OLD)],
    ['applied', 'cancel', 'it is cancelled', asking, incoming('clientCancelled', OLD)],
    ['unapplied', 'approve', 'it is still pending', asked, asked],
    ['unapplied', 'approve', 'they cancelled first', asked, outgoing('clientCancelled', OLD)],
    ['unapplied', 'approve', 'it was theirs to approve', asking, incoming('clientApproved', OLD)],
    ['unapplied', 'approve', 'it had ended before', outgoing('clientApproved', OLD), outgoing('clientApproved', OLD)],
    ['unapplied', 'approve', 'time ran out', outgoing('pending', OLD, due), outgoing('serverApproved', OLD)],
    ['undecidable', 'approve', 'the registry approved early', asked, outgoing('serverApproved', OLD)],
    ['unapplied', 'reject', 'there is none', NONE, NONE],
    ['undecidable', 'approve', 'another request has come', asked, outgoing('pending', NEW)],
    ['undecidable', 'approve', 'a first request has come', NONE, outgoing('pending', NEW)],
    ['undecidable', 'approve', 'the first look-up failed', BUSY, asked],
    ['applied', 'approve', 'the domain has moved', asked, [NONE, theirs]],
    ['applied', 'approve', 'the domain is now hidden', asked, [HIDDEN, HIDDEN]],
    ['unapplied', 'approve', 'the domain has stayed', asked, [NONE, ours]],
    ['applied', 'reject', 'the domain has stayed', asked, [NONE, ours]],
    ['unapplied', 'reject', 'the domain has moved', asked, [NONE, theirs]],
    ['applied', 'cancel', 'the domain has stayed', asking, [NONE, theirs]],
    ['unapplied', 'cancel', 'the domain has come', asking, [NONE, ours]],
    ['undecidable', 'approve', 'it moved when time ran out', outgoing('pending', OLD, due), [NONE, theirs]],
    [
      'undecidable',
      'approve',
      'some unseen request is pending',
      asked,
      [HIDDEN, domain({ status: ['pendingTransfer'] })],
    ],
    ['undecidable', 'approve', 'the sponsor is masked', asked, [NONE, domain({ clID: 'undisclosed' })]],
    ['undecidable', 'reject', 'the domain has gone', asked, [ABSENT, ABSENT]],
    ['ask again', 'cancel', 'the registry is busy', asking, BUSY],
  ])('%s: %s, and %s', async (expected, op, _, before, after) => {
    expect(await verdict('transferDomain', { name, op }, { before, after })).toBe(expected);
  });

  const rejected = outgoing('clientRejected', OLD, { acDate: OLD });
  const approvedToday = outgoing('clientApproved', TODAY);

  test.each([
    ['applied', 'no request yet', NONE, outgoing('clientApproved', CLOSE, { acDate: NEW })],
    ['applied', 'an earlier request', asked, outgoing('clientApproved', CLOSE, { acDate: NEW })],
    ['applied', 'an earlier request of that day', outgoing('clientRejected', TODAY), approvedToday],
    ['unapplied', 'no request yet', NONE, outgoing('pending', CLOSE)],
    ['unapplied', 'what it still shows', rejected, rejected],
    ['undecidable', 'no request yet, and one has come since', NONE, outgoing('pending', NEW)],
    ['undecidable', 'nothing, then as now', NONE, NONE],
    ['undecidable', 'an approval that may be an earlier one of that day', approvedToday, approvedToday],
  ])('%s: an approval whose look-up may have lagged, and showed %s', async (expected, _, before, after) => {
    expect(await verdict('transferDomain', { name, op: 'approve' }, { before, after, readsMayLag: true })).toBe(
      expected,
    );
  });

  // RFC 5731: once a transfer has ended, `acID` is the registrar that ended it.
  test.each([
    ['applied', 'as the acting registrar', incoming('clientCancelled', OLD, { acID: 'us', acDate: NEW })],
    ['applied', 'only as the requester', incoming('clientCancelled', OLD, { acDate: NEW })],
    ['applied', 'with dates to the day', incoming('clientCancelled', TODAY, { acID: 'us', acDate: TODAY })],
    ['unapplied', 'only as the losing side', outgoing('clientCancelled', OLD, { acDate: NEW })],
  ])('%s: a cancel whose look-up lagged, and the ended transfer names us %s', async (expected, _, after) => {
    expect(await verdict('transferDomain', { name, op: 'cancel' }, { before: NONE, after, readsMayLag: true })).toBe(
      expected,
    );
  });

  test('our own approval of a moment ago is not taken for a second one', async () => {
    const history = [{ command: 'transferDomain', op: 'approve', data: null, isRecent: true }];
    const scene = { before: asked, after: outgoing('clientApproved', OLD), history, readsMayLag: true };
    expect(await verdict('transferDomain', { name, op: 'approve' }, scene)).toBe('undecidable');
  });
});
