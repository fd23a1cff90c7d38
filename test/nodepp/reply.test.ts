import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bareResult, failure, resultOf, toReply } from '../../src/epp/reply';
import { nodeppReply } from '../../src/nodepp/reply';
import { decodeXml } from '../../src/xml/decode';
import { readFrame } from '../support/catalog';
import { conformanceDir, hasConformanceDir } from '../support/schema';
import { GREETING, response } from '../support/scripted-registry';

const shaped = (result, command = 'infoDomain', numbers = true) =>
  nodeppReply(toReply(result, { registry: 'a', command, includeRaw: true }), numbers);
const from = (xml, numbers = true) => shaped(resultOf(readFrame(xml)), 'infoDomain', numbers);

const CHECKED = `<msgQ count="2" id="007"/><resData><d:chkData xmlns:d="urn:example:d">
  <d:cd><d:name avail="0">R&amp;D</d:name><d:reason><![CDATA[a < b]]></d:reason></d:cd>
  <d:cd><d:name avail="true">01234</d:name><d:empty/></d:cd></d:chkData></resData>`;

test("an answer is a tree with the registry's prefixes, and strings but for code, avail and count", () => {
  const data = {
    'd:chkData': {
      'xmlns:d': 'urn:example:d',
      'd:cd': [
        { 'd:name': { avail: 0, $t: 'R&D' }, 'd:reason': 'a < b' },
        { 'd:name': { avail: 1, $t: '01234' }, 'd:empty': {} },
      ],
    },
  };
  expect(from(response(1000, 'cl-1', CHECKED))).toEqual({
    result: { code: 1000, msg: 'Scripted' },
    data,
    resData: data,
    transactionId: { clTRID: 'cl-1', svTRID: 'sv-1' },
    msgQ: { count: 2, id: '007' },
    outcome: 'done',
  });
});

test('a setting makes those strings too', () => {
  expect(from(response(1000, 'cl-1', CHECKED), false)).toMatchObject({
    result: { code: '1000' },
    msgQ: { count: '2' },
  });
  expect(shaped(failure('deadline-passed', 'Late'), 'hello', false).result.code).toBe('2400');
});

test('a greeting is not wrapped in a result', () => {
  expect(from(GREETING)).toEqual({ greeting: expect.objectContaining({ svID: 'Scripted' }), outcome: 'done' });
});

test('result.code can be tested also under an envelope prefix and with several results', () => {
  const result = (code) => `<e:result code="${code}"><e:msg>No</e:msg></e:result>`;
  const xml = `<e:epp xmlns:e="urn:ietf:params:xml:ns:epp-1.0"><e:response>${result(2004)}${result(2005)}</e:response></e:epp>`;
  expect(from(xml)).toMatchObject({ result: { code: 2004, msg: 'No' }, results: [{}, { code: 2005 }] });
});

test.each([
  ['invalid-request', 2005, 'invalid'],
  ['unknown-command', 2000, 'invalid'],
  ['registry-unavailable', 2400, 'unsent'],
  ['outcome-unknown', 2500, 'unknown'],
  ['price-exceeded', 2306, 'refused'],
])('our own %s has the code %d, and no error key', (type, code, outcome) => {
  const reply = shaped({ ...failure(type, 'Why'), raw: response(1000, 'of-a-check') });
  expect(reply).toEqual({ result: { code, msg: 'Why' }, transactionId: {}, outcome, errorType: type });
});

test("a recovered write looks like the registry's own answer", () => {
  const result = {
    ...bareResult('pending', { name: 'a.test', trStatus: 'pending' }),
    transactionId: 'cl-1',
    recovered: true,
  };
  expect(shaped(result, 'transferDomain')).toMatchObject({
    result: { code: 1001 },
    data: { 'domain:trnData': { 'domain:name': 'a.test', 'domain:trStatus': 'pending' } },
    transactionId: { clTRID: 'cl-1' },
    recovered: true,
  });
});

(hasConformanceDir ? test : test.skip)('every public response keeps its result code', () => {
  const folder = join(conformanceDir, 'frames');
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.xml'));
  const responses = files
    .map((file) => readFrame(decodeXml(readFileSync(join(folder, file)))))
    .filter((read) => read?.code);
  expect(responses.length).toBeGreaterThan(300);
  expect(responses.map((read) => shaped(resultOf(read)).result.code)).toEqual(responses.map(({ code }) => code));
});
