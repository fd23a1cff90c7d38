import { findSharedAccounts } from '../../src/config/accounts';

const one = { host: 'epp.one.example', login: 'Reg-A', tlds: ['one'] };
const pairs = (other, selected = ['a']) =>
  findSharedAccounts({ a: one, b: { ...one, ...other }, c: 'no login' }, selected);

test.each([
  ['the same settings', {}],
  ['another spelling', { host: ' EPP.one.example. ', port: '700', login: 'reg-a' }],
  ['another user of the registrar', { login: 'second', registrarId: 'REG-A' }],
  ['another host of the registry', { host: 'epp2.one.example', tlds: '.ONE' }],
  ['some writes allowed', { allow: ['read', 'renewDomain'] }],
])('a login with %s shares the account', (_, other) => {
  expect(pairs(other)).toEqual([{ logins: ['a', 'b'], detail: expect.stringMatching(/a and b .* account reg-a at/) }]);
});

test.each([
  ['another account', { login: 'reg-b' }],
  ['another registry', { host: 'epp.two.example', tlds: ['two'] }],
  ['another port', { port: 701 }],
  ["the registry's test system", { host: 'ote.one.example', environment: 'ote' }],
  ['only reads allowed', { allow: 'read' }],
])('a login with %s does not', (_, other) => {
  expect(pairs(other)).toEqual([]);
});

test('a pair is named if either login is selected', () => {
  expect([['b'], ['a', 'b'], ['c']].map((selected) => pairs({}, selected).length)).toEqual([1, 1, 0]);
});
