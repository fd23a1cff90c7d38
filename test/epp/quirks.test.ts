import { decodeXml } from '../../src/xml/decode';
import { readFrame } from '../support/catalog';
import { answer, domain, element, envelope, EPP, resData, tags, uri } from './answers';

const IDS = { transactionId: 'ours-1', serverTransactionId: 'theirs-1' };
const names = ({ unparsed }) => unparsed.map(({ name }) => name);

describe('XML', () => {
  const plain = answer(1000, resData('domain', 'renData', '<name>zoë.test</name>'));
  const prefixed = plain
    .replace(/<(\/?)(\w+)/g, (_, slash, name) => `<${slash}${/renData|name/.test(name) ? 'host' : 'epp'}:${name}`)
    .replace(`xmlns="${EPP}"`, `xmlns:epp="${EPP}" xmlns:host="${uri('domain')}"`);

  test.each([
    ['no prefixes', Buffer.from(plain)],
    ['misleading prefixes', Buffer.from(prefixed)],
    ['a byte-order mark', Buffer.from(`\ufeff${plain}`)],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['Latin-1', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${plain}`, 'latin1')],
    ['CDATA', Buffer.from(plain.replace('zoë', '<![CDATA[zoë]]>'))],
    ['padding', Buffer.from(`${plain}\r\n\0\0`)],
    ['indentation', Buffer.from(plain.replaceAll('>', '>\n  '))],
    ['an envelope in another namespace', Buffer.from(plain.replace(EPP, 'urn:own:epp'))],
  ])('with %s', (_, bytes) => {
    const response = readFrame(decodeXml(bytes));
    expect(response).toMatchObject({ code: 1000, message: 'Said 1000', data: { name: 'zoë.test' }, ...IDS });
    expect(response.unparsed).toBeUndefined();
  });

  test("data under a registry's own URI is unparsed until that URI is mapped", () => {
    const own = plain.replace(uri('domain'), 'urn:own:domain');
    const leaf = { namespace: 'urn:own:domain', name: 'name', attributes: {}, text: 'zoë.test', children: [] };
    expect(readFrame(own)).toMatchObject({ data: null, unparsed: [{ name: 'renData', children: [leaf] }] });
    expect(readFrame(own, { [uri('domain')]: 'urn:own:domain' }).data).toEqual({ name: 'zoë.test' });
  });

  test('unknown elements, attributes and repeats within known data are kept', () => {
    const more =
      '<colour>red</colour><contact type="zone">zed</contact><exDate by="hand">2030-01-01</exDate><clID>too</clID>';
    expect(readFrame(domain({ more })).unparsed).toMatchObject([
      { name: 'colour', text: 'red' },
      { name: 'contact', attributes: { type: 'zone' }, text: 'zed' },
      { name: 'exDate', attributes: { by: 'hand' } },
      { name: 'clID', text: 'too' },
    ]);
  });

  test('name servers may be the bare text of <ns>', () => {
    expect(readFrame(domain({ more: tags({ ns: ['n1.b.test', 'n2.b.test'] }) })).data.ns).toEqual([
      'n1.b.test',
      'n2.b.test',
    ]);
  });

  test.each(['a<b', 'a&b', 'a<!--b', '<a>&'])('the unescaped auth code %s is read with all else', (pw) => {
    expect(readFrame(domain({ pw }))).toMatchObject({ code: 1000, data: { name: 'a.test', authInfo: pw }, ...IDS });
  });

  test.each([
    ['mismatched tags', '<resData><a></b></resData>'],
    ['the ids of another command', `<resData><x:trID>${tags({ clTRID: 'old-1', svTRID: 'old-2' })}</resData>`],
    ['endless depth', '<a>'.repeat(5000) + '</a>'.repeat(5000)],
  ])('a frame with %s still gives its code, ids and message id', (_, inner) => {
    const raw = answer(1301, `<msgQ count="2" id="5-2011"/>${inner}`);
    expect(readFrame(raw)).toMatchObject({ code: 1301, data: null, queue: { id: '5-2011', count: 2 }, ...IDS });
    expect(readFrame(raw).unparsed).toMatchObject([{ name: 'malformed', text: raw }]);
  });

  test('entities of a DOCTYPE are never expanded', () => {
    const raw = `<!DOCTYPE epp [<!ENTITY x "boom">]>${answer(1000).replace('Said', '&x;')}`;
    expect(readFrame(raw)).toMatchObject({ code: 1000, message: '&x; 1000' });
  });

  test.each([
    '',
    'Access denied',
    '<html><body/></html>',
    envelope(''),
    answer('1e3'),
    answer(3000),
    `<!--${answer(1000)}-->`,
  ])('no result is made up for %j', (raw) => expect(readFrame(raw)).toBeUndefined());
});

describe('results', () => {
  test('all are returned, with their values and reasons, even under an undeclared prefix', () => {
    const response = readFrame(
      envelope(
        '<result code="2004"><msg>Range</msg><value><dom:period>11</dom:period></value></result>' +
          '<result code="2306"><msg>Policy</msg><extValue><value><dom:name>a.test</dom:name></value>' +
          '<reason>Reserved</reason></extValue></result><result code="2400"><msg>Failed</msg></result>' +
          '<extension><why xmlns="urn:own">No credit</why></extension>',
      ),
    );
    expect(response).toMatchObject({ code: 2004, unparsed: [{ name: 'why', text: 'No credit' }], ...IDS });
    expect(response.details).toStrictEqual([
      { code: 2004, message: 'Range', element: 'period', value: '11' },
      { code: 2306, message: 'Policy', element: 'name', value: 'a.test', reason: 'Reserved' },
      { code: 2400, message: 'Failed' },
    ]);
  });

  test('an error may have no clTRID', () => {
    expect(readFrame(answer(2001).replace('<clTRID>ours-1</clTRID>', ''))).toMatchObject({
      ...IDS,
      transactionId: null,
    });
  });
});

describe('poll', () => {
  const queue = (msg) => `<msgQ count="3" id="007">${tags({ qDate: '2030-04-03T22:00:00', msg })}</msgQ>`;
  const transfer = element('domain', 'trnData', tags({ name: 'a.test', trStatus: 'pending' }));

  test('an unknown payload is unparsed', () => {
    const response = readFrame(answer(1301, `${queue('News')}<resData><news xmlns="urn:own"/></resData>`));
    expect(response.queue).toStrictEqual({ id: '007', count: 3, date: '2030-04-03T22:00:00.000Z', message: 'News' });
    expect([response.data, names(response)]).toEqual([null, ['news']]);
  });

  test('an acknowledgement may name the next message, or none', () => {
    expect(readFrame(answer(1000, '<msgQ count="1" id="5-2011"/>')).queue).toStrictEqual({ id: '5-2011', count: 1 });
    expect(readFrame(answer(1300)).queue).toBeUndefined();
  });

  test('a notice may have no name', () => {
    const nameless = resData('domain', 'trnData', tags({ trStatus: 'pending' }));
    expect(readFrame(answer(1301, queue('Moved') + nameless)).data).toStrictEqual({ trStatus: 'pending' });
  });

  test.each([
    [
      'extValue',
      envelope(
        `<result code="1301"><msg>Read</msg><extValue><value>${transfer}</value></extValue></result>${queue('Moved')}`,
      ),
    ],
    ['msg', answer(1301, queue(transfer))],
  ])('the payload is read in %s', (_, raw) => {
    expect(readFrame(raw).data).toStrictEqual({ name: 'a.test', trStatus: 'pending' });
  });

  test('a message may hold CDATA or elements', () => {
    expect(readFrame(answer(1301, queue('<![CDATA[<b>&amp;]]>'))).queue.message).toBe('<b>&amp;');
    const response = readFrame(answer(1301, queue('Credit low <limit>100</limit>')));
    expect([response.queue.message, names(response)]).toEqual(['Credit low 100', ['limit']]);
  });
});
