import { httpSchema } from '../../src/config/http';
import { createAccessCheck } from '../../src/http/access';
import { check } from '../../src/input/check';

const read = (settings) => check(httpSchema({ directory: '.', env: {} }), { port: 3000, ...settings });
const statusFor = (settings, headers = {}, address = '127.0.0.1') =>
  createAccessCheck(read(settings).value)(address, { host: 'localhost:3000', ...headers })?.status ?? 200;

test.each([
  [{ host: '0.0.0.0' }, 'host'],
  [{ host: '::' }, 'host'],
  [{ host: 'epp.example', tokens: [], allowIps: [] }, 'host'],
  [{ allowIps: ['192.0.2.0/33'] }, 'allowIps[0]'],
  [{ allowIps: ['192.0.2.0/'] }, 'allowIps[0]'],
  [{ allowIps: ['billing.example'] }, 'allowIps[0]'],
  [{ tokens: [''] }, 'tokens[0]'],
])('%j is refused at start-up', (settings, field) => {
  expect(read(settings).faults).toMatchObject([{ field }]);
});

test.each([{}, { host: '::1' }, { host: '0.0.0.0', tokens: 'a-token' }, { host: '::', allowIps: '::1' }])(
  '%j is accepted',
  (settings) => {
    expect(read(settings).faults).toBeUndefined();
  },
);

test.each([
  ['192.0.2.7', 200],
  ['::ffff:192.0.2.7', 200],
  ['198.51.100.1', 200],
  ['2001:db8::1', 200],
  ['192.0.3.7', 403],
  ['127.0.0.1', 403],
  ['not an address', 403],
])('allowIps answers %s with %d', (address, status) => {
  expect(statusFor({ allowIps: ['192.0.2.0/24', '::ffff:198.51.100.1', '2001:db8::/32'] }, {}, address)).toBe(status);
});

test.each([
  ['Bearer second', 200],
  ['bearer first', 200],
  ['Bearer secon', 401],
  ['Basic second', 401],
  [undefined, 401],
])('tokens answer %s with %d', (authorization, status) => {
  expect(statusFor({ tokens: ['first', 'second'] }, { authorization, host: 'any.example' })).toBe(status);
});

test('with both tokens and allowIps, a caller must pass both checks', () => {
  const settings = { tokens: 'first', allowIps: '192.0.2.7' };
  expect([statusFor(settings, { authorization: 'Bearer first' }), statusFor(settings, {}, '192.0.2.7')]).toEqual([
    403, 401,
  ]);
});

test.each([
  [{ host: 'eppq:3000' }, 200],
  [{ host: '[::1]:3000' }, 200],
  [{ host: 'EPP.example' }, 200],
  [{ origin: 'http://localhost:3000' }, 200],
  [{ host: 'rebound.example:3000' }, 403],
  [{ host: 'localhost.rebound.example', origin: 'http://localhost.rebound.example' }, 403],
  [{ origin: 'http://localhost:8080' }, 403],
  [{ origin: 'null' }, 403],
  [{ 'sec-fetch-site': 'cross-site' }, 403],
])('%j gets %d', (headers, status) => {
  expect(statusFor({ hostnames: 'epp.example' }, headers)).toBe(status);
});
