import { open, useSandboxes } from './client';
import { DAY_MS, element, extension, login, tags } from './frames';

const start = useSandboxes();
const MARK = '[LOGIN-SECURITY]';
const LONG = 'a secret that is far too long for plain EPP';
const LONGER = `${LONG}, and then some`;

const loginSec = (content) => extension(element('loginSec', 'loginSec', content));
const loginWithLoginSec = (password, newPW = undefined) =>
  login('reg-a', password, { extensions: ['loginSec'], newPW });
const attempt = async (sandbox, command) => (await open(sandbox)).send(command);

test('a long password logs in, and is changed, through the extension', async () => {
  const sandbox = await start({ registrars: { 'reg-a': LONG } });
  const agent = tags('userAgent', tags('app', 'billing 1.0'));
  const change = loginWithLoginSec(MARK, MARK) + loginSec(agent + tags('pw', LONG) + tags('newPW', LONGER));
  const changed = await attempt(sandbox, change);

  expect([changed.code, changed.all('event'), sandbox.registrars]).toEqual([1000, [], { 'reg-a': LONGER }]);
  expect((await attempt(sandbox, change)).code).toBe(2200);
  expect((await attempt(sandbox, loginWithLoginSec(MARK, 'short-again') + loginSec(tags('pw', LONGER)))).code).toBe(
    1000,
  );
  expect((await attempt(sandbox, loginWithLoginSec('short-again', MARK) + loginSec(tags('newPW', LONG)))).code).toBe(
    1000,
  );
  expect(sandbox.registrars).toEqual({ 'reg-a': LONG });
});

test('a misuse of the extension is refused without quoting a password', async () => {
  const sandbox = await start({ registrars: { 'reg-a': LONG } });
  const client = await open(sandbox);
  const pw = tags('pw', LONG);
  for (const [command, code] of [
    [loginWithLoginSec(LONG), 2200],
    [loginWithLoginSec(MARK), 2003],
    [loginWithLoginSec(MARK, MARK) + loginSec(pw), 2003],
    [loginWithLoginSec('secret-1') + loginSec(pw), 2306],
    [loginWithLoginSec(MARK) + loginSec(pw + tags('newPW', LONGER)), 2306],
    [loginWithLoginSec(MARK, MARK) + loginSec(pw + tags('newPW', MARK)), 2306],
    [loginWithLoginSec(MARK, MARK) + loginSec(pw + tags('newPW', LONG.repeat(4))), 2005],
    [login('reg-a', MARK) + loginSec(pw), 2103],
  ]) {
    const response = await client.send(command);
    expect([command, response.code]).toEqual([command, code]);
    expect(response.xml).not.toContain('secret');
  }
  expect([sandbox.sessions(), sandbox.registrars]).toEqual([0, { 'reg-a': LONG }]);
});

test('an expiring password gets a warning, an expired one is refused, and a new password clears both', async () => {
  const exDate = new Date(Date.now() + DAY_MS).toISOString();
  const sandbox = await start({ passwordExpiry: exDate });
  const outcome = async (command) => {
    const { code, all } = await attempt(sandbox, command);
    return [code, ...all('event').map(({ attributes }) => attributes)];
  };

  expect(await outcome(loginWithLoginSec('pass-reg-a'))).toEqual([
    1000,
    { type: 'password', level: 'warning', exDate },
  ]);
  expect(await outcome(login('reg-a', 'pass-reg-a'))).toEqual([1000]);
  sandbox.configure({ clockOffsetMs: 2 * DAY_MS });
  expect(await outcome(loginWithLoginSec('pass-reg-a'))).toEqual([2200, { type: 'password', level: 'error', exDate }]);
  expect(await outcome(loginWithLoginSec('pass-reg-a', 'changed-1'))).toEqual([1000]);
  expect(await outcome(loginWithLoginSec('changed-1'))).toEqual([1000]);
  expect(await outcome(login('reg-b', 'pass-reg-b'))).toEqual([2200]);
});
