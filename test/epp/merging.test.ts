import fc from 'fast-check';
import { resultOf } from '../../src/epp/reply';
import { readFrame } from '../support/catalog';
import { answer, checked, extended, own, resData } from './answers';
import { priced } from './extensions/prices';
import { DIALECT, dialectFor, plan, render, scriptedAsk, summarise } from './harness';

const verisign = dialectFor({ profile: 'verisign' }, 'namestore');
const mergeable = (name, dialect = DIALECT, command = 'checkDomain') =>
  plan(command, { [command === 'checkContact' ? 'id' : 'name']: name }, dialect).mergeable;

test('only a plain check of one frame can be merged', () => {
  expect(mergeable(['A.test', 'b.test']).names).toEqual(['a.test', 'b.test']);
  expect(mergeable([...'abcdef'].map((label) => `${label}.test`))).toBeUndefined();
  expect(mergeable(['a.test', 'a.test'])).toBeUndefined();
  expect(mergeable(['a.com', 'a.net'], verisign)).toBeUndefined();
  expect(plan('checkDomain', { name: 'a.test', extension: { launch: {} } }).mergeable).toBeUndefined();
});

test('a group is an object type, and at Verisign a product', () => {
  const groups = [
    mergeable('a.com'),
    mergeable('a.com', DIALECT, 'checkHost'),
    mergeable('a.com', verisign),
    mergeable('a.net', verisign),
  ];
  expect(new Set(groups.map(({ group }) => group)).size).toBe(4);
  expect([mergeable('b.net'), mergeable('b.com', verisign)].map(({ group }) => group)).toEqual([
    groups[0].group,
    groups[2].group,
  ]);
});

test('a merged frame names each once, and its product', () => {
  expect(summarise(render(mergeable('b.net', verisign).frame(['a.net', 'b.net', 'a.net'])))).toBe(
    'check domain: name:a.net name:b.net extension(namestoreExt(subProduct:dotNET))',
  );
});

test('each caller gets what it would have got alone, and nothing of the others', async () => {
  const all = [...'abcdefgh'].map((label) => `${label}.test`);
  const answerFor = (names) =>
    checked(Object.fromEntries(names.map((name) => [name.toUpperCase(), all.indexOf(name) % 2])));
  await fc.assert(
    fc.asyncProperty(
      fc.shuffledSubarray(all, { minLength: 1, maxLength: 5 }),
      fc.shuffledSubarray(all, { minLength: 8 }),
      async (names, merged) => {
        const read = plan('checkDomain', { name: names });
        const share = read.mergeable.share(readFrame(answerFor(merged)), names);
        expect(resultOf(share)).toEqual({ ...resultOf(await read.run(scriptedAsk(answerFor(names)))), raw: '' });
        expect(all.filter((name) => JSON.stringify(share).toLowerCase().includes(name))).toEqual(names.toSorted());
      },
    ),
    { numRuns: 50 },
  );
});

test.each([
  ['a refusal', answer(2005)],
  ['no data', answer(1000)],
  ['a name left out', checked({ 'b.test': 1 })],
  ['a name answered twice', checked({ 'a.test': 1, 'A.test': 0 })],
  ['an extension', priced()],
  [
    'something unparsed',
    answer(1000, resData('domain', 'chkData', '<cd><name avail="1">a.test</name></cd><note>b.test</note>')),
  ],
])('an answer with %s is not shared', (_, xml) => {
  expect(mergeable('a.test').share(readFrame(xml), ['a.test'])).toBeUndefined();
});

test("a contact is not given the answer for another's id in another case", () => {
  expect(
    mergeable('Holder1', DIALECT, 'checkContact').share(readFrame(checked({ holder1: 1 }, 'contact')), ['Holder1']),
  ).toBeUndefined();
});

test("Verisign's echo of the product does not prevent sharing", () => {
  const xml = extended(
    checked({ 'a.com': 1, 'b.com': 0 }),
    own('namestore', 'namestoreExt', '<subProduct>dotCOM</subProduct>'),
  );
  expect(mergeable('b.com', verisign).share(readFrame(xml), ['b.com']).data).toEqual({
    results: [{ name: 'b.com', available: false }],
  });
});
