import { z } from 'zod';
import { check, describeFaults } from '../../src/input/check';
import { fields, listOf, oneOf, singleLine, trueOrFalse, wholeNumber } from '../../src/input/fields';
import { suggestion } from '../../src/input/suggest';

const order = fields(
  { size: wholeNumber(1, 9), colours: listOf(oneOf(['red', 'darkBlue'])).optional() },
  { aliases: { size: ['amount'] }, ignored: ['note'], shorthand: (size) => ({ size }) },
);

test.each([
  [{ size: 2, colours: null, note: 'x' }, { size: 2 }],
  [
    { amount: ' 2 ', colours: 'DARKBLUE' },
    { size: 2, colours: ['darkBlue'] },
  ],
  [{ size: null, amount: 2 }, { size: 2 }],
  ['2', { size: 2 }],
])('%j is understood', (raw, value) => {
  expect(check(order, raw)).toEqual({ value });
});

test.each([
  [{}, 'order.size is required'],
  [[], 'order must be an object'],
  [{ amount: 10 }, 'order.amount must be a whole number from 1 to 9'],
  [0, 'order must be a whole number from 1 to 9'],
  [{ size: 1, colours: ['red', 7] }, 'order.colours[1] must be one of red, darkBlue'],
  [
    { size: 1, colors: [], weight: 1 },
    'order.colors is not a known field; did you mean "colours"?; order.weight is not a known field; use size, colours',
  ],
])('%j gets a fault that names the field as it was written', (raw, message) => {
  expect(describeFaults(check(order, raw, 'order').faults)).toBe(message);
});

test('the number of faults is limited', () => {
  const raw = Object.fromEntries(Array.from({ length: 5000 }, (_, n) => [`${n}${'k'.repeat(200)}`, 1]));
  const { faults } = check(fields({ size: z.number().optional() }), raw);
  expect(faults).toHaveLength(100);
  expect(faults.at(-1)).toEqual({
    field: `99${'k'.repeat(62)}`,
    message: 'is not a known field; use size',
    code: 'unknown-field',
  });
});

test.each([
  [[true, 1, '1', ' TRUE '], true],
  [[false, 0, '0', 'false'], false],
  [['yes', '', 2, {}], undefined],
])('%j read as %s', (spellings, value) => {
  for (const spelling of spellings) expect(check(trueOrFalse, spelling).value).toBe(value);
});

test.each(['', '  ', 'a\tb', 'a\u0085', '\uffff', '\udc00', 'sixsix'])(
  '%j is not a valid line of at most five characters',
  (text) => {
    expect(check(singleLine(5), text).faults).toHaveLength(1);
  },
);

test('only a near name is suggested', () => {
  expect(suggestion('PEROID', ['name', 'period'])).toBe('; did you mean "period"?');
  expect(suggestion('elephant', ['name', 'period'])).toBe('');
  expect(suggestion('name', [])).toBe('');
});
