import fc from 'fast-check';
import { serialize } from '../../src/sandbox/protocol/response';
import { parseXml } from '../../src/xml/parse';
import { elementBuilder, isWritable } from '../../src/xml/write';

const text = fc
  .string({
    unit: fc.oneof(fc.constantFrom('&', '<', '"', "'", '&amp;', ']]>'), fc.string({ unit: 'grapheme', maxLength: 1 })),
  })
  .filter(isWritable);

test('any text and any nesting of namespaces is read back as it was written', () => {
  const tag = fc.record({
    namespace: fc.constantFrom('urn:a', 'urn:b&c'),
    prefix: fc.constantFrom(undefined, 'p', 'q'),
  });
  const levels = fc.array(fc.record({ tag, text, value: text }), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(levels, (all) => {
      const written = all.reduce(
        (inner, { tag, text, value }) =>
          elementBuilder(tag.namespace, tag.prefix)('e', [text, inner, inner], { value, absent: undefined }),
        undefined,
      );
      const expected = all.reduce((children, { tag: { namespace }, text, value }) => {
        const element = { namespace, name: 'e', attributes: { value }, text, children };
        return [element, element];
      }, []);
      expect(parseXml(serialize(written))).toEqual(expected[0]);
    }),
  );
});

test('a character that XML cannot carry is never written', () => {
  expect(() => serialize(elementBuilder('urn:a')('e', '\u0001'))).toThrow('cannot carry');
});
