import { resultOf } from '../../src/epp/reply';
import { normaliseDate } from '../../src/epp/response/dates';
import { readFrame } from '../support/catalog';
import { answer, contact, domain, EPP, host, hostAttr, postal, resData, tags } from './answers';
import { sent } from './harness';

const WRITTEN = '2030-04-03T22:00:00.0Z';
const DATE = '2030-04-03T22:00:00.000Z';
const history = (date) => ({ clID: 'us', crID: '007', crDate: date, upID: 'us', upDate: date, trDate: date });

const fullDomain = domain({
  ...history(WRITTEN),
  exDate: WRITTEN,
  status: ['clientHold'],
  registrant: '0012',
  host: 'ns.a.test',
  pw: ' a&amp;b ',
  more:
    '<status s="serverHold" lang="en">Court order</status><contact type="tech">tec</contact>' +
    `<ns>${hostAttr('ns.a.test', '192.0.2.1', '2001:db8::1')}${hostAttr('ns.b.test')}</ns>`,
  secDNS: tags({
    maxSigLife: 60,
    dsData: tags({
      ...{ keyTag: 7, alg: 13, digestType: 2, digest: '0012' },
      keyData: tags({ flags: 257, protocol: 3, alg: 13, pubKey: 'a2V5\n cw==' }),
    }),
  }),
});

const fullContact = contact({
  ...history(WRITTEN),
  email: 'ada@a.test',
  pw: 'code',
  more:
    postal('int', { pc: '01234' }) +
    postal('loc', { name: 'Zo&#235;', street: undefined, sp: '', pc: undefined }) +
    '<voice x="12">+1.2025550100</voice><fax/><disclose flag="0"><name type="loc"/><email/></disclose>',
});

const fullHost = host({ ...history(WRITTEN), more: '<addr>192.0.2.1</addr><addr ip="v6">2001:db8::1</addr>' });

/** The data of a response in which everything is understood. */
function dataOf(xml) {
  const response = readFrame(xml);
  expect(response.unparsed).toBeUndefined();
  return response.data;
}

test('domain info', () => {
  expect(dataOf(fullDomain)).toStrictEqual({
    name: 'a.test',
    roid: 'R1-TEST',
    status: ['clientHold', 'serverHold'],
    statusReasons: { serverHold: 'Court order' },
    registrant: '0012',
    contacts: { admin: [], tech: ['tec'], billing: [] },
    ns: ['ns.a.test', 'ns.b.test'],
    glue: { 'ns.a.test': ['192.0.2.1', '2001:db8::1'] },
    hosts: ['ns.a.test'],
    ...history(DATE),
    exDate: DATE,
    authInfo: ' a&b ',
  });
  const keyData = { flags: 257, protocol: 3, alg: 13, pubKey: 'a2V5cw==' };
  expect(readFrame(fullDomain).extension).toStrictEqual({
    secDNS: { maxSigLife: 60, dsData: [{ keyTag: 7, alg: 13, digestType: 2, digest: '0012', keyData }], keyData: [] },
  });
});

test('a bare domain info keeps its lists and invents nothing', () => {
  expect(dataOf(domain({ status: [] }))).toStrictEqual({
    ...{ name: 'a.test', roid: 'R1-TEST', clID: 'us', status: [], ns: [], hosts: [] },
    contacts: { admin: [], tech: [], billing: [] },
  });
});

test('contact info', () => {
  expect(dataOf(fullContact)).toStrictEqual({
    id: 'holder1',
    roid: 'R1-TEST',
    status: ['ok'],
    postalInfo: {
      int: { name: 'Ada Byron', addr: { street: ['1 Mill Lane'], city: 'Leeds', sp: 'Yorks', pc: '01234', cc: 'GB' } },
      loc: { name: 'Zoë', addr: { street: [], city: 'Leeds', cc: 'GB' } },
    },
    voice: '+1.2025550100x12',
    email: 'ada@a.test',
    disclose: { flag: false, disclosing: ['name:loc', 'email'] },
    ...history(DATE),
    authInfo: 'code',
  });
});

test('host info', () => {
  expect(dataOf(fullHost)).toStrictEqual({
    ...{ name: 'ns1.a.test', roid: 'R1-TEST', status: ['ok'], ...history(DATE) },
    addr: [
      { ip: '192.0.2.1', type: 'v4' },
      { ip: '2001:db8::1', type: 'v6' },
    ],
  });
});

const transfer = (date) => ({ trStatus: 'pending', reID: 'us', reDate: date, acID: 'them', acDate: date });
const paTRID = `<paTRID><clTRID xmlns="${EPP}">old-1</clTRID><svTRID>old-2</svTRID></paTRID>`;

test.each([
  [
    'domain',
    'chkData',
    '<cd><name avail="true">a.test</name></cd><cd><name avail="0">b.test</name><reason>In use</reason></cd>',
    {
      results: [
        { name: 'a.test', available: true },
        { name: 'b.test', available: false, reason: 'In use' },
      ],
    },
  ],
  ['contact', 'chkData', '<cd><id avail="false">007</id></cd>', { results: [{ id: '007', available: false }] }],
  ['host', 'chkData', '<cd><name avail="1">n.a.test</name></cd>', { results: [{ name: 'n.a.test', available: true }] }],
  [
    'domain',
    'creData',
    tags({ name: 'a.test', crDate: WRITTEN, exDate: WRITTEN }),
    { name: 'a.test', crDate: DATE, exDate: DATE },
  ],
  ['contact', 'creData', tags({ id: '007', crDate: WRITTEN }), { id: '007', crDate: DATE }],
  ['host', 'creData', tags({ name: 'n.a.test', crDate: WRITTEN }), { name: 'n.a.test', crDate: DATE }],
  ['domain', 'renData', tags({ name: 'a.test', exDate: WRITTEN }), { name: 'a.test', exDate: DATE }],
  ['domain', 'renData', tags({ name: 'a.test' }), { name: 'a.test' }],
  [
    'domain',
    'trnData',
    tags({ name: 'a.test', ...transfer(WRITTEN), exDate: WRITTEN }),
    { name: 'a.test', ...transfer(DATE), exDate: DATE },
  ],
  ['contact', 'trnData', tags({ id: '007', ...transfer(WRITTEN) }), { id: '007', ...transfer(DATE) }],
  [
    'domain',
    'panData',
    `<name paResult="0">a.test</name>${paTRID}${tags({ paDate: WRITTEN })}`,
    { name: 'a.test', approved: false, transactionId: 'old-1', serverTransactionId: 'old-2', paDate: DATE },
  ],
])('%s %s (%#)', (type, name, inner, expected) => {
  expect(dataOf(answer(1000, resData(type, name, inner)))).toStrictEqual(expected);
});

test('greeting', () => {
  const svcMenu = tags({
    version: '1.0',
    lang: ['en', 'fr'],
    objURI: 'urn:a',
    svcExtension: tags({ extURI: 'urn:b' }),
  });
  expect(
    dataOf(`<epp xmlns="${EPP}"><greeting>${tags({ svID: 'Test', svDate: WRITTEN, svcMenu })}</greeting></epp>`),
  ).toStrictEqual({
    ...{ svID: 'Test', svDate: DATE, versions: ['1.0'], languages: ['en', 'fr'] },
    ...{ objects: ['urn:a'], extensions: ['urn:b'] },
  });
});

test.each([
  [1000, 'done', undefined],
  [1001, 'pending', undefined],
  [1300, 'done', undefined],
  [2302, 'refused', 'object-exists'],
  [2999, 'refused', 'registry-error'],
])('%d is %s', (code, outcome, type) => {
  const result = resultOf(readFrame(answer(code)));
  expect(result).toMatchObject({ outcome, resultCode: code, resultMessage: `Said ${code}`, data: null });
  expect(result).toMatchObject({ transactionId: 'ours-1', serverTransactionId: 'theirs-1' });
  expect(result.error?.type).toBe(type);
});

test.each([
  ['2030-04-03T22:00:00', DATE],
  ['2030-04-03 22:00:00', DATE],
  ['2030-04-04T00:00:00.000123+02:00', DATE],
  ['2030-04-03T17:00:00-0500', DATE],
  ['2030-04-03', '2030-04-03T00:00:00.000Z'],
  ['2030-02-30T00:00:00Z', '2030-02-30T00:00:00Z'],
  ['next spring', 'next spring'],
])('the date %s is %s', (text, expected) => {
  expect(normaliseDate(text)).toBe(expected);
});

test.each([
  [
    'createDomain',
    fullDomain,
    'create domain: name:a.test period[unit=y]:1 ns(hostAttr(hostName:ns.a.test hostAddr[ip=v4]:192.0.2.1 ' +
      'hostAddr[ip=v6]:2001:db8::1) hostAttr(hostName:ns.b.test)) registrant:0012 contact[type=tech]:tec ' +
      'authInfo(pw: a&b ) extension(create(maxSigLife:60 dsData(keyTag:7 alg:13 digestType:2 digest:0012 ' +
      'keyData(flags:257 protocol:3 alg:13 pubKey:a2V5cw==))))',
  ],
  [
    'createContact',
    fullContact,
    'create contact: id:holder1 postalInfo[type=int](name:Ada Byron addr(street:1 Mill Lane city:Leeds sp:Yorks ' +
      'pc:01234 cc:GB)) postalInfo[type=loc](name:Zoë addr(city:Leeds cc:GB)) voice[x=12]:+1.2025550100 ' +
      'email:ada@a.test authInfo(pw:code) disclose[flag=0](name[type=loc] email)',
  ],
  ['createHost', fullHost, 'create host: name:ns1.a.test addr[ip=v4]:192.0.2.1 addr[ip=v6]:2001:db8::1'],
])('what an info returned is valid input to %s', (command, xml, expected) => {
  const { data, extension } = readFrame(xml);
  expect(sent(command, { ...data, extension })).toBe(expected);
});
