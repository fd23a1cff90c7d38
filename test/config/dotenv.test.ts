import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { withDotEnv } from '../../src/config/environment';
import { temporaryFolder, useDefer } from '../support/defer';

const file = join(temporaryFolder(useDefer(afterAll)), '.env');
const read = (text, env = {}) => (writeFileSync(file, text), withDotEnv(env, file));

test('no blank, comment or stray line, and no spacing, hides or alters a variable', () => {
  const space = fc.constantFrom('', ' ', '\t', '  ', '\u00a0', '\ufeff');
  const layout = fc.record({
    above: fc.array(fc.constantFrom('', '  ', '\t', '  # EPP_PORT=1', "# it's", '[registry]', 'stray words')),
    spaces: fc.tuple(space, space, space, space),
    prefix: fc.constantFrom('', 'export ', 'export\t '),
    quote: fc.constantFrom('', '"', "'"),
    comment: fc.constantFrom('', ' # "note"'),
  });
  const variables = { EPP_HOST: 'epp.example', EPP_PASSWORD: 'a=b $c', EPP_PORT: '' };
  const ending = fc.constantFrom('\n', '\r\n', '\r');
  const property = fc.property(fc.tuple(layout, layout, layout), ending, (layouts, end) => {
    const lines = Object.entries(variables).flatMap(([name, value], index) => {
      const { above, spaces, prefix, quote, comment } = layouts[index];
      const [a, b, c, d] = spaces;
      return [...above, `${a}${prefix}${name}${b}=${c}${quote}${value}${quote}${d}${comment}`];
    });
    expect(read(lines.join(end))).toEqual(variables);
  });
  fc.assert(property);
});

test('a quoted value may span lines, and only double quotes expand \\n', () => {
  expect(read('A="1\nB=2"\nC="3\\n4"\nD=\'5\\n6\'')).toEqual({ A: '1\nB=2', C: '3\n4', D: '5\\n6' });
});

test.each([
  ['EPP_PASSWORD: secret', 'EPP_PASSWORD needs "="'],
  ['EPP_PASSWORD=secret#1', 'EPP_PASSWORD has a "#"'],
  ['EPP_PASSWORD="secret"1"', 'EPP_PASSWORD has text after its closing quotation mark'],
  ['EPP_PASSWORD=“secret”', 'EPP_PASSWORD is in typographic quotation marks'],
  ['OTHER="one\nEPP_PASSWORD="secret"', 'OTHER has a quotation mark that is never closed'],
])('%j is a fault that names its line, and not its value', (line, message) => {
  expect(() => read(`EPP_HOST=a\n${line}`)).toThrow(`line 2: ${message}`);
  expect(() => read(line)).not.toThrow('secret');
});

test('a line is no fault if the environment overrides it', () => {
  expect(read('EPP_PASSWORD=a#b', { EPP_PASSWORD: 'c' })).toEqual({ EPP_PASSWORD: 'c' });
});
