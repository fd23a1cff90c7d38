import { ABSENT, answer, BLANK, BUSY, contact, domain, EPP, HIDDEN, host } from '../answers';
import { verdict } from './harness';

const pendingDelete = domain({ status: ['pendingDelete'] });

test.each([
  ['applied', 'it has gone', domain(), ABSENT],
  ['pending', 'it is going', domain(), pendingDelete],
  ['applied', 'another has taken its name', domain(), domain({ roid: 'R2-TEST', clID: 'them' })],
  ['unapplied', 'it is still there', domain(), domain()],
  ['unapplied', 'it is still there, without its roid', domain(), domain({ roid: undefined })],
  ['unapplied', 'it was transferred instead', domain(), domain({ clID: 'them' })],
  ['unapplied', 'it never was', ABSENT, ABSENT],
  ['unapplied', 'it was pending deletion already', pendingDelete, pendingDelete],
  ['unapplied', 'it stays hidden', HIDDEN, HIDDEN],
  ['unapplied', 'it is there after a blank look-up', BLANK, domain()],
  ['undecidable', 'it was pending deletion and has gone', pendingDelete, ABSENT],
  ['undecidable', 'it was hidden and has gone', HIDDEN, ABSENT],
  ['undecidable', 'it has gone after a blank look-up', BLANK, ABSENT],
  ['undecidable', "it was another's and has gone", domain({ clID: 'them' }), ABSENT],
  ['undecidable', 'it is now hidden', domain(), HIDDEN],
  ['unapplied', 'its name is outside the zones', answer(2005), answer(2005)],
  ['ask again', 'the look-up breaks a policy', domain(), answer(2306)],
  ['ask again', 'the registry is busy', domain(), BUSY],
])('%s: %s', async (expected, _, before, after) => {
  expect(await verdict('deleteDomain', { name: 'a.test' }, { before, after })).toBe(expected);
});

test.each([
  ['applied', 'shows no domain yet', ABSENT, [{ created: true }], ABSENT],
  ['unapplied', 'shows its predecessor', domain({ roid: 'R0-TEST' }), [{}, { created: true }], domain()],
  ['pending', 'shows it as before our restore', pendingDelete, [{ status: { pendingDelete: false } }], pendingDelete],
  ['undecidable', 'shows it as before our earlier delete', domain(), [{ status: { pendingDelete: true } }], ABSENT],
  ['undecidable', 'may predate a raw write', ABSENT, [undefined], ABSENT],
])('%s: the first look-up lags, and %s', async (expected, _, before, recent, after) => {
  expect(await verdict('deleteDomain', { name: 'a.test' }, { before, recent, after })).toBe(expected);
});

test('contacts and hosts are verified in the same way', async () => {
  expect(await verdict('deleteContact', { id: 'holder1' }, { before: contact(), after: ABSENT })).toBe('applied');
  expect(await verdict('deleteHost', { name: 'ns1.a.test' }, { before: host(), after: host() })).toBe('unapplied');
});

describe('an acknowledgement of message 7', () => {
  const head = (id, count) => answer(1301, `<msgQ id="${id}" count="${count}"/>`);
  const EMPTY = answer(1300);

  test.each([
    ['applied', 'the queue has emptied', head(7, 1), EMPTY],
    ['applied', 'the next message is at the head', head(7, 2), head(8, 2)],
    ['unapplied', 'it is still at the head', head(7, 1), head(7, 1)],
    ['unapplied', 'the queue was empty', EMPTY, EMPTY],
    ['unapplied', 'another stays up', head(6, 2), head(6, 2)],
    ['repeatable', 'something behind the head has gone', head(6, 2), head(6, 1)],
    ['repeatable', 'the first look-up failed', BUSY, EMPTY],
    ['ask again', 'the id of the head message cannot be read', head(7, 1), answer(1301)],
  ])('%s: %s', async (expected, _, before, after) => {
    expect(await verdict('poll', { op: 'ack', msgID: '7' }, { before, after })).toBe(expected);
  });
});

test('a raw write is always undecidable', async () => {
  const xml = `<epp xmlns="${EPP}"><command><delete/></command></epp>`;
  expect(await verdict('sendCommand', { xml }, {})).toBe('undecidable');
});
