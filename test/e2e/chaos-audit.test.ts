import { audit } from '../../scripts/chaos/audit';

const EXPIRY = '2031-01-31T12:00:00.000Z';
const QUIRKS = { objectClockOffsetMs: 0, hideAuthInfo: false, datesToTheDay: false, infoNeedsAuthInfo: false };

const done = (data = {}) => ({ success: true, outcome: 'done', data: { exDate: EXPIRY, authInfo: 'code', ...data } });
const refused = (retryable) => ({ success: false, outcome: 'refused', error: { retryable } });
const UNSENT = { success: false, outcome: 'unsent' };
const UNKNOWN = { success: false, outcome: 'unknown' };

/** The kinds of finding for these writes on one domain. An attempt is its reply, and how often it was charged. */
function findingsFor(...writes) {
  const history = [];
  const steps = writes.map(({ command = 'renewDomain', attempts, followsForeignChange = false, ...rest }) => ({
    ...{
      login: 'ote-a',
      command,
      data: { name: 'a.test' },
      quirks: QUIRKS,
      expects: 'success',
      wasFaultInjected: true,
    },
    historyStart: history.length,
    attempts: attempts.map(([reply, charges]) => {
      for (let n = 0; n < charges; n++)
        history.push({ name: 'a.test', registrar: 'reg-a', command, svTRID: history.length });
      return { order: { copies: [reply ? [reply] : []] }, followsForeignChange, historyEnd: history.length };
    }),
    ...rest,
  }));
  const ledger = [...history, { name: 'a.test', operation: 'autoRenew', svTRID: 'auto' }];
  const sandbox = { history, ledger, notices: () => [], domain: () => ({ exDate: EXPIRY, authInfo: 'code' }) };
  const findings = audit({ sandbox, steps, events: [] });
  return Object.keys(findings).filter((kind) => findings[kind].length > 0);
}

const write = (...attempts) => ({ attempts });
const create = (...attempts) => ({ attempts, command: 'createDomain' });
const times = (length, item) => Array.from({ length }, () => item);

test.each([
  ['a retry after a true refusal', [write([refused(true), 0], [UNSENT, 0], [done(), 1])], []],
  ['unknown, applied or not', [write([UNKNOWN, 1]), write([UNKNOWN, 0])], []],
  ['a renew sent twice', [write([done(), 2])], ['double charges']],
  ['a renew sent twice and called unknown', [write([UNKNOWN, 2])], ['double charges']],
  ['one charge for two invoices', [write([done(), 1]), write([done(), 0])], ['reported, but not applied']],
  [
    'two faults that cancel out',
    [write([done(), 2]), write([done(), 0])],
    ['double charges', 'reported, but not applied'],
  ],
  ['an auto-renewal taken for ours', [write([done(), 0])], ['reported, but not applied']],
  ['unsent, though charged', [write([UNSENT, 1], [done(), 0])], ['refused or unsent, but applied']],
  ['a create without its auth code', [create([done({ authInfo: undefined }), 1])], ['auth codes never told']],
  ['a stale expiry', [write([done({ exDate: '2030-01-31T12:00:00.000Z' }), 1])], ['wrong expiry dates']],
  [
    'a refusal on a look-up from before our own write',
    [write([refused(false), 0], [done(), 1])],
    ['refused without cause'],
  ],
  ["the same after another's write", [{ ...write([refused(false), 0], [done(), 1]), followsForeignChange: true }], []],
  ['silence', [write([undefined, 0])], ['requests without an answer']],
  ['unknown for every lost write', times(5, write([UNKNOWN, 1])), ['too many unknown outcomes']],
  ['the same near expiry', times(5, { ...write([UNKNOWN, 1]), isNearExpiry: true }), []],
])('the audit of %s', (_, writes, kinds) => {
  expect(findingsFor(...writes)).toEqual(kinds);
});
