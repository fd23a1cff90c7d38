import fc from 'fast-check';
import { decodeXml } from '../../src/xml/decode';
import { XmlError } from '../../src/xml/element';
import { parseXml } from '../../src/xml/parse';
import { elementBuilder, writeXml } from '../../src/xml/write';

const x = elementBuilder('urn:x', 'x');
const tricky = fc.constantFrom('&', '&amp;', '&#38;', '&D;', '<', '>', ']]>', '"', "'", ' ', '<!--', '<![CDATA[', '$&');
const text = fc.string({ unit: fc.oneof(tricky, fc.string({ unit: 'grapheme', maxLength: 2 })) });
const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth);

describe('writing', () => {
  test('any text comes back exactly, in content and in attributes', () => {
    fc.assert(
      fc.property(text, text, (content, value) => {
        const read = parseXml(writeXml(x('a', content, { value })));
        expect([read.text, read.attributes.value]).toEqual([content, value]);
      }),
      { numRuns: 2000 },
    );
  });

  test.each(['\0', '\x1b', '\r', '\ud800', '\uffff'])('refuses %j, which XML cannot carry', (character) => {
    expect(() => writeXml(x('a', `secret${character}`))).toThrow('<x:a> holds a character that XML cannot carry');
  });

  test('leaves out what is absent, and keeps what is empty', () => {
    const node = x('a', [x.optional('b', [undefined, [false]]), x.optional('c', ''), x('d', 0, { e: undefined })]);
    expect(writeXml(node)).toMatch(/<x:a xmlns:x="urn:x">(<x:c\/>|<x:c><\/x:c>)<x:d>0<\/x:d><\/x:a>$/);
  });
});

describe('reading', () => {
  test('resolves prefixes by scope', () => {
    const root = parseXml('<p:a xmlns:p="urn:1" xmlns="urn:2"><b/><p:c xmlns:p="urn:3"/><p:d/><q:e/></p:a>');
    expect([root, ...root.children].map((e) => `${e.namespace} ${e.name}`)).toEqual([
      'urn:1 a',
      'urn:2 b',
      'urn:3 c',
      'urn:1 d',
      ' e',
    ]);
    expect(root.attributes).toEqual({});
  });

  test.each([
    ['01234', '01234'],
    ['+1.7035550', '+1.7035550'],
    ['&#252;&#xFC;&amp;lt;', 'üü&lt;'],
    ['a<![CDATA[&amp;<!DOCTYPE b>]]>c<!-- d -->e', 'a&amp;<!DOCTYPE b>ce'],
  ])('keeps %s as text', (written, read) => {
    expect(parseXml(`<a>${written}</a>`).text).toBe(read);
  });

  test('ignores padding around the document', () => {
    expect(parseXml('\ufeff\r\n<?xml version="1.0"?><a>b</a>\r\n\0\0').text).toBe('b');
  });

  test.each([
    ['<a><b></a></b>', 'not well-formed'],
    ['<a>se<cret</a>', /^not well-formed at line 1$/],
    ['<a/><b/>', 'one root'],
    ['', 'not well-formed'],
    ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', 'DOCTYPE'],
    [nested(65), 'deeper than 64'],
    [nested(5000), 'deeper than 64'],
  ])('refuses faulty document %#', (xml, message) => {
    expect(() => parseXml(xml)).toThrow(message);
  });

  test('accepts 64 levels', () => {
    expect(parseXml(nested(64)).name).toBe('a');
  });

  test('fails only with XmlError', () => {
    const piece = fc.constantFrom(...'<a> </a> <b/> < > & " = c <? ?> <!-- --> <![CDATA[ ]]> <__proto__/>'.split(' '));
    fc.assert(
      fc.property(fc.string({ unit: piece }), (xml) => {
        try {
          parseXml(`<a>${xml}</a>`);
        } catch (error) {
          expect(error).toBeInstanceOf(XmlError);
        }
      }),
      { numRuns: 2000 },
    );
  });
});

describe('decoding', () => {
  const document = (encoding) => `<?xml version="1.0" encoding="${encoding}"?><a>Zoë</a>`;
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${document('UTF-8')}`)],
    ['ISO-8859-1', Buffer.from(document('ISO-8859-1'), 'latin1')],
    ['UTF-16LE', Buffer.from(`\ufeff${document('UTF-16')}`, 'utf16le')],
    ['UTF-16BE with no mark', Buffer.from(document('UTF-16'), 'utf16le').swap16()],
    ['UTF-8 that claims to be UTF-16', Buffer.from(document('utf-16'))],
    ['an unknown encoding', Buffer.from(document('x-unheard-of'))],
  ])('%s', (_, bytes) => {
    expect(parseXml(decodeXml(bytes)).text).toBe('Zoë');
  });
});
