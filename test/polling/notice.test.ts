import { eventsFor } from '../../src/polling/notice';
import { answer, element, extended, own, resData, tags } from '../epp/answers';
import { readFrame } from '../support/catalog';

const notice = (message, inner = '', id = '7') =>
  answer(1301, `<msgQ id="${id}" count="1"><qDate>2030-04-03T22:00:00</qDate><msg>${message}</msg></msgQ>${inner}`);
const events = (xml) => eventsFor('uk', readFrame(xml), readFrame(xml).queue);
const nominet = (name, inner) => `<resData>${own('std-notifications', name, inner)}</resData>`;
const list = (...names) => `<domainListData>${tags({ domainName: names })}</domainListData>`;
const released = (...names) => nominet('relData', tags({ from: 'US', registrarTag: 'THEM' }) + list(...names));

test('a notice about several domains is one event for each, in the shape of a transfer', () => {
  const xml = notice('Released', released('a.uk', 'b.uk'));
  expect(events(xml)).toEqual(
    ['a.uk', 'b.uk'].map((name, index) => ({
      ...{
        id: expect.stringMatching(/^[\da-f]{32}$/),
        type: 'transfer.approved',
        registry: 'uk',
        time: '2030-04-03T22:00:00.000Z',
      },
      data: { name, trStatus: 'serverApproved', reID: 'THEM', acID: 'US', part: { number: index + 1, of: 2 } },
      ...{ message: 'Released', raw: xml },
    })),
  );
});

test('ids differ between domains and messages, and not between deliveries', () => {
  const ids = (xml) => events(xml).map(({ id }) => id);
  const xml = notice('Released', released('a.uk', 'b.uk'));
  expect(ids(xml.replace('theirs-1', 'theirs-2').replace('count="1"', 'count="9"'))).toEqual(ids(xml));
  expect(
    new Set(
      [xml, notice('Released', released('a.uk', 'b.uk'), '8'), notice('Released', released('c.uk', 'b.uk'))].flatMap(
        ids,
      ),
    ).size,
  ).toBe(6);
});

test('a handshake gives each domain its case and its own details', () => {
  const domains = ['a.uk', 'b.uk'].map((name) =>
    element('domain', 'infData', tags({ name, registrant: `of-${name}` })),
  );
  const inner = `${tags({ registrarTag: 'US', caseId: '042' })}<domainListData>${domains.join('')}</domainListData>`;
  expect(events(notice('Please decide', nominet('rcData', inner)))).toMatchObject(
    ['a.uk', 'b.uk'].map((name) => ({
      type: 'transfer.requested',
      data: { name, caseId: '042', trStatus: 'pending', domain: { registrant: `of-${name}` } },
    })),
  );
});

const change = own('changePoll', 'changeData', tags({ operation: 'autoRenew' }));

test.each([
  [
    'transfer.approved',
    { trStatus: 'serverApproved', reID: 'US' },
    notice('Moved', nominet('rcData', tags({ registrarTag: 'US' }) + list('a.uk'))),
  ],
  ['transfer.rejected', { trStatus: 'clientRejected', names: [] }, notice('Handshake Rejected', released())],
  [
    'object.changed',
    { name: 'a.uk', accountId: '2' },
    notice('Registrant', nominet('trnData', tags({ accountId: '2' }) + list('a.uk'))),
  ],
  [
    'object.changed',
    { name: 'a.test' },
    extended(notice('Changed', resData('domain', 'creData', tags({ name: 'a.test' }))), change),
  ],
  [
    'transfer.cancelled',
    { name: 'a.test' },
    extended(
      notice('Ended', resData('domain', 'trnData', tags({ name: 'a.test', trStatus: 'serverCancelled' }))),
      change,
    ),
  ],
  [
    'action.failed',
    { id: 'holder1', approved: false },
    notice('No', '<resData><panData xmlns="urn:own"><id paResult="0">holder1</id></panData></resData>'),
  ],
  [
    'maintenance.announced',
    { id: 'm1', start: '2030-05-01T04:00:00.000Z' },
    notice(
      'Down',
      `<resData><infData xmlns="urn:ietf:params:xml:ns:maintenance-0.3">` +
        `<maint>${tags({ id: 'm1', start: '2030-05-01T06:00:00+02:00' })}</maint></infData></resData>`,
    ),
  ],
  ['message.other', { trStatus: 'lapsed' }, notice('Odd', resData('domain', 'trnData', tags({ trStatus: 'lapsed' })))],
])('%s with %j', (type, data, xml) => expect(events(xml)).toMatchObject([{ type, data }]));

test('a very long list loses no domain, and carries its XML once', () => {
  const names = Array.from({ length: 1000 }, (_, n) => `n${n}.uk`);
  const all = events(notice('Released', released(...names)));
  expect(all.map(({ data }) => data.name)).toEqual(names);
  expect(all.filter(({ raw }) => raw)).toEqual([all[0]]);
});
