import { resultOf } from '../../../src/epp/reply';
import { loginFrame } from '../../../src/epp/service/login';
import { masker } from '../../../src/registries/masking';
import { readFrame, URIS } from '../../support/catalog';
import { answer, extended, own } from '../answers';
import {
  DIALECT,
  dialectFor,
  extensionsIn,
  faults,
  plan,
  render,
  scriptedAsk,
  sent,
  summarise,
  xmlOf,
} from '../harness';

const name = 'a.test';
const person = { id: 'holder1', name: 'Ada', city: 'Leeds', cc: 'GB', email: 'ada@a.test' };
const MARK = Buffer.from('a mark that is not to be shown').toString('base64');
const SMD_FILE = `Marks: A\r\n-----BEGIN ENCODED SMD-----\r\n${MARK.slice(0, 20)}\r\n${MARK.slice(20)}\r\n-----END ENCODED SMD-----\r\n`;
const request = (command, extension) => ({
  ...({ createContact: person, updateContact: { id: 'holder1' }, poll: {} }[command] ?? { name }),
  extension,
});

test.each([
  ['checkDomain', { launch: { type: 'trademark' } }, 'check[type=trademark]'],
  ['createDomain', { launch: { phase: 'sunrise', smd: SMD_FILE } }, `create(phase:sunrise encodedSignedMark:${MARK})`],
  ['createDomain', { allocationToken: 'a&b' }, 'allocationToken:a&b'],
  ['infoDomain', { allocationToken: true }, 'info'],
  ['createDomain', { idn: { table: 'de', uname: 'faß.test' } }, 'data(table:de uname:faß.test)'],
  ['updateDomain', { ttl: { ns: '300' } }, 'update(ttl[for=NS]:300)'],
  [
    'createContact',
    { nominet: { optOut: false, 'co-no': '0123', type: 'ltd', tradName: 'Mills' } },
    'create(trad-name:Mills type:LTD co-no:0123 opt-out:N)',
  ],
  ['updateContact', { nominet: { tradName: '' } }, 'update(trad-name)'],
  [
    'createDomain',
    { keyvalue: { 'X-TRUSTEE': 1, OWNER1: 'a"<&amp;', LOCK: false } },
    'extension(kv[key=X-TRUSTEE][value=1] kv[key=OWNER1][value=a"<&amp;] kv[key=LOCK][value=0])',
  ],
  ['createDomain', { keyvalue: {} }, undefined],
])('%s writes %j', (command, extension, expected) => {
  expect(extensionsIn(sent(command, request(command, extension)))).toBe(expected);
});

test.each([
  ['createDomain', { launch: { phase: 'sunrise', smd: 'not base64' } }, 'launch.smd'],
  ['createDomain', { launch: { phase: 'sunrise', smd: MARK, code: 'one' } }, 'launch'],
  [
    'createDomain',
    {
      launch: { phase: 'claims', notice: { noticeID: 'n', notAfter: '2030-01-01', acceptedDate: '2030-01-01T00:00Z' } },
    },
    'launch.notice.notAfter',
  ],
  ['checkDomain', { launch: { type: 'avail' } }, 'launch.phase'],
  ['deleteDomain', { launch: { phase: 'sunrise' } }, 'launch.applicationID'],
  ['updateDomain', { ttl: { NS: -1 } }, 'ttl.NS'],
  ['updateDomain', { ttl: { NS: 1, ns: 2 } }, 'ttl.ns'],
  ['updateDomain', { ttl: {} }, 'ttl'],
  ['updateDomain', { sync: '02-30' }, 'sync'],
  ['checkDomain', { keyvalue: { Command: 'AddDomain' } }, 'keyvalue.Command'],
  ['updateDomain', { rgp: {} }, 'rgp'],
  ['renewDomain', { launch: {} }, 'launch'],
  ['createDomain', { xml: ['<a xmlns="urn:own"/>', '<a xmlns="urn:own">'] }, 'xml[1]'],
])('%s refuses %j', (command, extension, field) => {
  expect(Object.keys(faults(command, request(command, extension)))).toEqual([`data.extension.${field}`]);
});

test('a sync has the empty chg that it demands', () => {
  expect(sent('updateDomain', { name, extension: { sync: '05-31' } })).toBe(
    'update domain: name:a.test chg extension(update(expMonthDay:--05-31))',
  );
});

test("idn takes Verisign's form where only that is offered", () => {
  expect(extensionsIn(sent('createDomain', { name, extension: { idn: 'GER' } }, dialectFor({}, 'idnLang')))).toBe(
    'tag:GER',
  );
});

test("Verisign's language tag is read as a table", () => {
  expect(readFrame(extended(answer(1000), own('idnLang', 'tag', 'GER'))).extension).toEqual({ idn: { table: 'GER' } });
});

test('ready-made XML arrives byte for byte', () => {
  const xml = "<o:a  xmlns:o='urn:own'>\r\n<!--markup--><o:b>$&amp; &#x41;<![CDATA[<]]></o:b ></o:a>";
  const second = '<b xmlns="urn:own"/>';
  expect(xmlOf('createDomain', { name, pw: '<!--markup-->', extension: { xml: [xml, second] } })).toContain(
    `<extension>${xml}${second}</extension>`,
  );
});

test("an operator's poll, and the look-up before its acknowledgement, go to the operator's queue", async () => {
  const ask = jest.fn(async () => readFrame(answer(1300)));
  await plan('poll', { op: 'ack', msgID: '7', extension: { 'ro-poll': {} } }).prepare(ask);
  for (const xml of [xmlOf('poll', { extension: { roPoll: true } }), render(ask.mock.calls[0][0])]) {
    expect(xml).toContain(`<poll op="req"/><extension><roPoll:req xmlns:roPoll="${URIS.roPoll}"/></extension>`);
  }
});

test('a split claims check has no data, and all its claims', async () => {
  const claims = (inner) => extended(answer(1000), own('launch', 'chkData', `<phase>claims</phase><cd>${inner}</cd>`));
  const read = plan(
    'checkDomain',
    { name: [name, 'b.test'], extension: { launch: {} } },
    { ...DIALECT, maxCheckNames: 1 },
  );
  const response = await read.run(
    scriptedAsk(
      claims('<name exists="0">a.test</name>'),
      claims('<name exists="1">b.test</name><claimKey>k/1</claimKey>'),
    ),
  );
  expect(response.data).toBeNull();
  expect(response.extension.launch).toEqual({
    phase: 'claims',
    results: [
      { name, exists: false, claimKeys: [] },
      { name: 'b.test', exists: true, claimKeys: [{ key: 'k/1' }] },
    ],
  });
});

const pairs = (...all) =>
  extended(
    answer(1000),
    own('keyvalue', 'extension', all.map(([key, value]) => `<kv key="${key}" value="${value}"/>`).join('')),
  );

test('a pair that comes twice, in one answer or in two, is kept', async () => {
  const read = plan('checkDomain', { name: [name, 'b.test'] }, { ...DIALECT, maxCheckNames: 1 });
  const { extension, unparsed } = await read.run(
    scriptedAsk(pairs(['CLASS', 'one'], ['CLASS', 'two']), pairs(['CLASS', 'three'])),
  );
  expect(extension).toEqual({ keyvalue: { CLASS: 'one' } });
  expect(unparsed).toMatchObject([{ attributes: { value: 'two' } }, { attributes: { key: 'CLASS' }, text: 'three' }]);
});

describe('loginSec', () => {
  const LONG = 'seventeen letters';
  const login = (credentials, extensions) =>
    render(loginFrame({ login: 'reg-a', ...credentials }, { language: 'en', objects: [URIS.domain], extensions }, {}));

  test.each([
    [{ password: 'sixteen-letters!' }, 'sixteen-letters!', undefined, undefined],
    [{ password: LONG }, '[LOGIN-SECURITY]', undefined, `loginSec(pw:${LONG})`],
    [{ password: 'short-one', newPassword: LONG }, 'short-one', '[LOGIN-SECURITY]', `loginSec(newPW:${LONG})`],
  ])('carries only what is too long: %j', (credentials, pw, newPW, expected) => {
    const xml = login(credentials, [URIS.loginSec]);
    expect([/<pw>(.*?)</.exec(xml)[1], /<newPW>(.*?)</.exec(xml)?.[1], extensionsIn(summarise(xml))]).toEqual([
      pw,
      newPW,
      expected,
    ]);
    expect(masker.maskXml(xml)).not.toMatch(/letters|short-one/);
  });
});

describe('secrets', () => {
  test.each([
    [{ allocationToken: 'SECRET' }],
    [{ allocationToken: { token: 'SECRET' } }],
    [{ launch: { phase: 'sunrise', code: 'SECRET' } }],
    [{ launch: { phase: 'sunrise', codes: [{ code: 'SECRET' }] } }],
    [{ launch: { phase: 'sunrise', smd: MARK } }],
    [{ keyvalue: { AUTH: 'SECRET', 'X-EU-AUTHCODE': 'SECRET', PASSWORD0: 'SECRET', 'X-AUTHOR': 'open' } }],
    [{ xml: '<o:a xmlns:o="urn:own"><o:pw>SECRET</o:pw></o:a>' }],
  ])('in %j are masked in the request and in its frame', (extension) => {
    const shown = [JSON.stringify({ name, extension }), xmlOf('createDomain', { name, extension })];
    const masked = [JSON.stringify(masker.maskData({ name, extension })), masker.maskXml(shown[1])];
    for (const text of shown) expect(text).toMatch(new RegExp(`SECRET|${MARK}`));
    for (const text of masked)
      expect(text).toMatch(new RegExp(`^(?!.*(SECRET|${MARK})).*a\\.test${extension.keyvalue ? '.*open' : ''}`));
  });

  test.each([
    extended(answer(1000), own('allocationToken', 'allocationToken', 'SECRET')),
    pairs(['AUTH', 'SECRET'], ['AUTH', 'SECRET2']),
    answer(1000, '<extension><k:kv value="SECRET" key="auth"/><k:kv key="AUTH" value="SECRET2'),
  ])('are masked in a response (%#)', (xml) => {
    expect(JSON.stringify(masker.maskData(resultOf(readFrame(xml))))).not.toContain('SECRET');
  });
});
