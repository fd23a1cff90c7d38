import { parseCommand } from '../support/catalog';
import { faults, sent } from './harness';

const name = 'a.test';
const person = { id: 'holder1', name: 'Ada', city: 'Leeds', cc: 'GB', email: 'ada@a.test' };

test.each([
  ['createDomain', {}, 'name', 'is required'],
  ['createDomain', { name, peroid: 2 }, 'peroid', 'did you mean "period"?'],
  ['createDomain', { name, authinfo: 'x' }, 'authinfo', 'did you mean "authInfo"?'],
  ['createDomain', { name, period: 1, interval: 2 }, 'interval', 'given twice'],
  ['createDomain', { name, dryRun: true }, 'dryRun', 'belongs beside "data"'],
  ['createDomain', { name, maxPrice: { amount: '9' } }, 'maxPrice.currency', 'is required'],
  ['createDomain', { name, interval: 0 }, 'interval', 'from 1 to 99'],
  ['createDomain', { name, period: 1.5 }, 'period', 'whole number'],
  ['createDomain', { name, period: '2y' }, 'period', 'whole number'],
  ['createDomain', { name, period: { value: 1, unit: 'd' } }, 'period.unit', 'one of y, m'],
  ['createDomain', { name, ns: ['ns.b.test', 'ns b'] }, 'ns[1]', 'full name'],
  ['createDomain', { name, ns: { host: 'ns.a.test', addr: '192.0.2.256' } }, 'ns.addr', 'IPv4 or IPv6'],
  ['createDomain', { name, contact: [{ amdin: 'adm' }] }, 'contact[0].amdin', 'did you mean "admin"?'],
  ['createDomain', { name, owner: 'x' }, 'owner', '3 to 255 characters'],
  ['createDomain', { name, glue: { 'ns.a.test': ['192.0.2.1'] } }, 'glue', 'names that are in "ns"'],
  ['createDomain', { name, extension: 'secDNS' }, 'extension', 'must be an object'],
  ['createDomain', JSON.parse('{"name":"a.test","__proto__":{"period":9}}'), '__proto__', 'not a known field'],
  ['createDomain', { name, constructor: 1 }, 'constructor', 'not a known field'],
  ['infoDomain', { name: [name, 'b.test'] }, 'name', 'must be text'],
  ['infoDomain', { name, host: 'ns.a.test' }, 'host', 'not a known field'],
  ['checkDomain', { domain: [] }, 'domain', 'must not be empty'],
  ['checkDomain', { name: Array(1001).fill(name) }, 'name', 'at most 1000'],
  ['createDomain', { name, ns: Array(101).fill(7) }, 'ns', 'at most 100'],
  ['renewDomain', { name, curExpDate: '2030-02-30' }, 'curExpDate', 'must be a date'],
  ['renewDomain', { name, curExpDate: '0000-01-01' }, 'curExpDate', 'must be a date'],
  ['renewDomain', { name, curExpDate: '03/04/2030' }, 'curExpDate', 'must be a date'],
  ['transferDomain', { name }, 'op', 'is required'],
  ['transferDomain', { name, op: 'aprove' }, 'op', 'did you mean "approve"?'],
  ['updateDomain', { name, add: { status: ['clientHodl'] } }, 'add.status[0]', 'did you mean "clientHold"?'],
  [
    'updateDomain',
    { name, add: { status: { clientHodl: 'Unpaid' } } },
    'add.status.clientHodl',
    'did you mean "clientHold"?',
  ],
  ['updateNameservers', { name }, 'ns', 'is required'],
  ['updateAutoRenew', { name, autoRenew: 'no' }, 'autoRenew', 'true or false'],
  ['createContact', { ...person, cc: null, country: 'GBR' }, 'country', 'two-letter'],
  ['createContact', { ...person, zip: 1234 }, 'zip', 'must be text'],
  ['createContact', { ...person, city: null }, 'city', 'is required'],
  ['createContact', { ...person, name: 'Ada\nByron' }, 'name', 'control character'],
  ['createContact', { ...person, org: 'half \ud83d' }, 'org', 'broken Unicode'],
  ['createContact', { ...person, street: ['1', '2', '3', '4'] }, 'street', 'at most 3'],
  ['createContact', { ...person, phone: '020 7946 0000' }, 'phone', 'international number'],
  ['createContact', { ...person, email: 'ada' }, 'email', 'e-mail address'],
  ['createContact', { ...person, disclose: { disclosing: 'fax' } }, 'disclose.flag', 'is required'],
  [
    'createContact',
    { ...person, disclose: { flag: 0, disclosing: [{ name: { toString: 1 } }] } },
    'disclose.disclosing[0]',
    'must be one of',
  ],
  ['updateContact', { id: 'holder1', chg: { firstname: 'Ada' } }, 'chg.firstname', 'other half of the name'],
  ['updateContact', { id: 'holder1', chg: { email: '' } }, 'chg.email', 'must not be empty'],
  [
    'updateContact',
    { id: 'holder1', chg: { postalInfo: [{ name: 'A' }, { name: 'B' }] } },
    'chg.postalInfo',
    'not two of the same type',
  ],
  ['createHost', { name, addr: ['192.0.2.1', '::F3:34::BA:'] }, 'addr[1]', 'IPv4 or IPv6'],
  ['createHost', { name, addr: 'fe80::1%eth0' }, 'addr', 'IPv4 or IPv6'],
  ['createHost', { name, addr: '::' }, 'addr', 'IPv4 or IPv6'],
  ['updateHost', { name, rem: { status: 'clientHold' } }, 'rem.status', 'must be one of'],
  ['poll', { op: 'ack' }, 'msgID', 'is required'],
  ['poll', { msgID: '7' }, 'msgID', 'only then'],
])('%s, case %#', (command, data, field, message) => {
  expect(faults(command, data)).toEqual({ [`data.${field}`]: expect.stringContaining(message) });
});

test.each([
  'test',
  'a..test',
  '-a.test',
  'a b.test',
  'a_b.test',
  'ü%41.test',
  'ü.test/x',
  '192.0.2.1',
  `${'a'.repeat(64)}.test`,
])('%s is not a valid name', (domain) => {
  expect(faults('checkDomain', { domain })).toEqual({ 'data.domain': expect.stringContaining('full name') });
});

test.each([
  ['updateDomain', { name, add: { ns: [] }, chg: { registrant: null } }],
  ['updateContact', { id: 'holder1', add: [], chg: { postalInfo: {} } }],
  ['updateHost', { name }],
])('%s must change something', (command, data) => {
  expect(faults(command, data)).toEqual({ data: 'must add, remove or change something' });
});

test('every fault is named at once', () => {
  const { rejection } = parseCommand('createDomain', { name: 7, period: 100, nss: [], extension: { secDNS: {} } });
  expect(rejection).toMatchObject({ outcome: 'invalid', error: { type: 'invalid-request', retryable: false } });
  expect(rejection.error.details.map(({ field }) => field)).toEqual([
    'data.name',
    'data.period',
    'data.nss',
    'data.extension.secDNS',
  ]);
});

test.each([
  ['createDomian', {}, 'unknown-command', 'did you mean "createDomain"?'],
  ['toString', {}, 'unknown-command', 'not a known command'],
  ['createDomain', { name, extension: { secdns: {} } }, 'unsupported', 'did you mean "secDNS"?'],
])('%s %j is %s', (command, data, type, message) => {
  expect(parseCommand(command, data).rejection.error).toMatchObject({
    type,
    message: expect.stringContaining(message),
  });
});

test.each([
  { authInfo: 'hunter22\u0007' },
  { authInfo: ['hunter22'] },
  { authInfo: { pw: 'hunter22', roid: 'hunter22' } },
  { pasword: 'hunter22' },
  { pw: 'hunter22', password: 'hunter22' },
  { period: 'hunter22', registrant: 'hunter22'.repeat(3), ns: 'hunter22' },
])('a fault never quotes a value: %j', (data) => {
  const { rejection } = parseCommand('createDomain', { name, ...data });
  expect(rejection.outcome).toBe('invalid');
  expect(JSON.stringify(rejection)).not.toContain('hunter22');
});

test.each(['R&D;x', 'a&amp;b', '<x>', 'Zoë 北京', '&#60;]]>', `"it's"`, ' two  spaces ', '😀'])(
  '%j arrives as given',
  (text) => {
    const xml = sent('createContact', { ...person, org: text, street: text, authInfo: text });
    expect(xml).toContain(`org:${text} addr(street:${text} city`);
    expect(xml).toContain(`authInfo(pw:${text})`);
  },
);
