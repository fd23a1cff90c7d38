import { resultOf } from '../../src/epp/reply';
import { masker } from '../../src/registries/masking';
import { readFrame } from '../support/catalog';
import { answer, domain, envelope } from './answers';

test.each([
  ['<clID>me</clID><pw>old</pw><newPW>new</newPW>', '<clID>me</clID><pw>#</pw><newPW>#</newPW>'],
  ['<d:authInfo><d:pw>one</d:pw></d:authInfo><a/>', '<d:authInfo>#</d:authInfo><a/>'],
  ['<x.y:pw\n roid="C1-A">one\ntwo</x.y:pw>', '<x.y:pw\n roid="C1-A">#</x.y:pw>'],
  ['<pw/><a>open</a><pw roid="C1-A" /><pwned>open</pwned>', '<pw/><a>open</a><pw roid="C1-A" /><pwned>open</pwned>'],
  ['<pw>a<b&c</pw><a/>', '<pw>#</pw><a/>'],
  ['<pw><![CDATA[a</pw>b]]></pw><a/>', '<pw>#</pw><a/>'],
  ['<a>open</a><pw>cut sho', '<a>open</a><pw>#'],
  ['<d:pw>one</e:pw><a/>', '<d:pw>#'],
  ['<pw roid="C1-A"one</pw><a/>', '<pw#</pw><a/>'],
  ['<msg>Bad: &lt;d:pw&gt;one&lt;/d:pw&gt;!</msg>', '<msg>Bad: &lt;d:pw&gt;#&lt;/d:pw&gt;!</msg>'],
  ['<pw>R&amp;D 22</pw><reason>R&amp;D 22 is weak</reason>', '<pw>#</pw><reason># is weak</reason>'],
])('%j', (xml, expected) => {
  expect(masker.maskXml(xml).replaceAll('********', '#')).toBe(expected);
});

const refusal = (value) =>
  envelope(
    `<result code="2306"><msg>No</msg><extValue><value>${value}</value><reason>hunter22 is weak</reason></extValue></result>`,
  );

test.each([
  ['an info', domain({ pw: 'hunter22' })],
  ['a malformed info', domain({ pw: 'hunter22', more: '<open>' })],
  ['an unclosed code', answer(1000, '<resData><pw>hunter22</resData>')],
  ['unknown data', answer(1000, '<resData><x xmlns="urn:own"><authInfo>hunter22</authInfo></x></resData>')],
  ['a refusal that quotes the code', refusal('<d:pw>hunter22</d:pw>')],
  ['a refusal that quotes a new password', refusal('<newPW>hunter22</newPW>')],
  [
    'a refusal that quotes the command',
    refusal('<create><name>a.test</name><authInfo><pw>hunter22</pw></authInfo></create>'),
  ],
])('the result of %s keeps its ids and loses the secret', (_, raw) => {
  const { raw: omitted, ...withoutRaw } = resultOf(readFrame(raw));
  for (const result of [withoutRaw, { ...withoutRaw, raw }]) {
    expect(JSON.stringify(result)).toContain('hunter22');
    expect(JSON.stringify(masker.maskData(result))).not.toContain('hunter22');
    expect(masker.maskData(result)).toMatchObject({ transactionId: 'ours-1', serverTransactionId: 'theirs-1' });
  }
});

test.each([
  ...['authInfo', 'authcode', 'authCode', 'auth_code', 'password', 'pw', 'authPassword'].map((key) => ({
    [key]: '90210771',
  })),
  { authInfo: 90210771 },
  { chg: { authInfo: { password: '90210771' } }, error: 'not 90210771' },
  { xml: '<domain:pw>90210771</domain:pw>', error: 'not 90210771' },
])('the request %j loses its secret, and is itself left alone', (data) => {
  const masked = masker.maskData({ name: 'a.test', period: 2, ...data });
  expect(masked).toMatchObject({ name: 'a.test', period: 2 });
  expect(JSON.stringify(masked)).not.toContain('90210771');
  expect(JSON.stringify(data)).toContain('90210771');
});
