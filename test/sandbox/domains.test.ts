import { logIn, open, useSandboxes } from './client';
import { auth, contact, domain, host, hostAttr, hostObj, login, period, secDNS, status, tags, uri } from './frames';

const start = useSandboxes();
const NAME = 'example.test';
const clockAt = (moment) => ({ clockOffsetMs: Date.parse(moment) - Date.now() });

test('a domain is checked, created, changed, renewed and deleted, and each step is in the history', async () => {
  const sandbox = await start(clockAt('2031-03-10T12:00:00Z'));
  const a = await logIn(sandbox);
  await a.must(contact.create('holder1'), contact.create('holder2'), host.create('ns1.example.net'));

  const roles = '<registrant>holder1</registrant><contact type="tech">holder1</contact>';
  const created = await a.send(domain.create('Example.TEST', period(2) + roles), 'order-1');
  expect(created.text('crDate')).toMatch(/^2031-03-10T12:00:\d\d\.\d{3}Z$/);
  expect(created.text('exDate')).toBe(created.text('crDate').replace('2031', '2033'));
  const checked = await a.send(domain.check(NAME, 'free.test', 'other.example', '-bad.test'));
  expect(checked.all('name').map(({ attributes }) => attributes.avail)).toEqual(['0', '1', '0', '0']);
  const fresh = await a.send(domain.info(NAME));
  expect([fresh.statuses, fresh.text('upID')]).toEqual([['inactive'], undefined]);

  const change = tags('chg', tags('registrant', 'holder2') + auth(' R&amp;D;x '));
  const removal = tags('rem', '<contact type="tech">holder1</contact>');
  await a.must(domain.update(NAME, tags('add', hostObj('ns1.example.net')) + removal + change));
  const info = await a.send(domain.info(NAME));
  expect(info.statuses).toEqual(['ok']);
  expect(['registrant', 'contact', 'hostObj', 'upID', 'pw'].map(info.text)).toEqual([
    'holder2',
    undefined,
    'ns1.example.net',
    'reg-a',
    ' R&D;x ',
  ]);
  expect(await a.code(contact.delete('holder1'))).toBe(1000);
  expect(await a.code(contact.delete('holder2'))).toBe(2305);

  const renewed = await a.send(domain.renew(NAME, '2033-03-10', period(18, 'm')));
  expect(renewed.text('exDate')).toMatch(/^2034-09-10T/);
  expect(sandbox.domain(NAME)).toMatchObject({ sponsor: 'reg-a', exDate: renewed.text('exDate'), status: ['ok'] });

  await a.must(domain.delete(NAME), contact.delete('holder2'), host.delete('ns1.example.net'));
  expect(sandbox.domain(NAME)).toBeUndefined();
  expect(sandbox.ledger).toMatchObject([
    { registrar: 'reg-a', operation: 'create', name: NAME, months: 24, amount: '24.00', clTRID: 'order-1' },
    { operation: 'renew', months: 18, amount: '18.00', currency: 'USD', svTRID: renewed.text('svTRID') },
  ]);
  expect(sandbox.history.filter(({ name }) => name === NAME).map(({ command }) => command)).toEqual([
    'createDomain',
    'updateDomain',
    'renewDomain',
    'deleteDomain',
  ]);
});

test.each([
  ['a name in use', domain.create(NAME), 2302],
  ['a malformed name', domain.create('a_b.test'), 2005],
  ['another suffix', domain.create('new.example'), 2306],
  ['a third level', domain.create('www.new.test'), 2306],
  ['no auth code', domain.command('create', 'new.test'), 2003],
  ['eleven years', domain.create('new.test', period(11)), 2306],
  ['a period of 0', domain.create('new.test', period(0)), 2004],
  ['a period in days', domain.create('new.test', period(1, 'd')), 2005],
  ['an unknown registrant', domain.create('new.test', tags('registrant', 'nobody')), 2303],
  ['an unknown host', domain.create('new.test', hostObj('ns1.example.net')), 2303],
  ['missing glue', domain.create('new.test', hostAttr('ns1.new.test')), 2003],
  ['needless glue', domain.create('new.test', hostAttr('ns1.example.net', '192.0.2.1')), 2306],
  ['info on nothing', domain.info('new.test'), 2303],
  ['a stale curExpDate', domain.renew(NAME, '2001-01-01'), 2306],
  ['a curExpDate that is no date', domain.renew(NAME, 'tomorrow'), 2005],
  ['an empty update', domain.update(NAME, '<add/><rem/><chg/>'), 2003],
  ['a server status', domain.update(NAME, tags('add', status('serverHold'))), 2306],
  ['an unknown status', domain.update(NAME, tags('add', status('frozen'))), 2005],
  ['half a good update', domain.update(NAME, tags('add', status('clientHold')) + tags('chg', '<x/>')), 2001],
  ['removing an absent status', domain.update(NAME, tags('rem', status('clientHold'))), 2306],
])('%s is refused and changes nothing', async (_, command, code) => {
  const sandbox = await start();
  const a = await logIn(sandbox);
  await a.must(domain.create(NAME));
  const before = sandbox.domain(NAME);

  expect(await a.code(command)).toBe(code);
  expect(sandbox.domain(NAME)).toEqual(before);
  expect([sandbox.history.length, sandbox.ledger.length]).toEqual([1, 1]);
});

test('others may read a domain, but not its auth code, and may not change it', async () => {
  const sandbox = await start();
  const [a, b] = [await logIn(sandbox), await logIn(sandbox, 'reg-b')];
  await a.must(domain.create(NAME));

  const info = await b.send(domain.info(NAME, auth()));
  expect([info.text('clID'), info.text('pw')]).toEqual(['reg-a', undefined]);
  expect(await b.code(domain.info(NAME, auth('wrong')))).toBe(2202);
  expect(await b.code(domain.renew(NAME, info.text('exDate')))).toBe(2201);
  expect(await b.code(domain.update(NAME, tags('add', status('clientHold'))))).toBe(2201);
  expect(await b.code(domain.delete(NAME))).toBe(2201);
});

test('prohibitions hold until they are removed', async () => {
  const sandbox = await start();
  const a = await logIn(sandbox);
  const locks = status('clientUpdateProhibited', 'clientRenewProhibited', 'clientDeleteProhibited');
  const hold = '<status s="clientHold" lang="fr">Impayé</status>';
  await a.must(domain.create(NAME), domain.update(NAME, tags('add', hold + locks)));
  const renew = domain.renew(NAME, sandbox.domain(NAME).exDate);
  const writes = [renew, domain.update(NAME, tags('chg', auth('code-2'))), domain.delete(NAME)];

  expect((await a.send(domain.info(NAME))).all('status')[0]).toMatchObject({ text: 'Impayé' });
  for (const write of writes) expect(await a.code(write)).toBe(2304);
  await a.must(domain.update(NAME, tags('rem', locks)), ...writes);
});

test('an expiry is clamped to the end of a short month, and may be at most ten years ahead', async () => {
  const sandbox = await start(clockAt('2032-02-29T12:00:00Z'));
  const a = await logIn(sandbox);
  expect((await a.send(domain.create(NAME))).text('exDate')).toMatch(/^2033-02-28T/);
  expect(await a.code(domain.renew(NAME, '2033-02-28', period(10)))).toBe(2306);
  expect(await a.code(domain.renew(NAME, '2033-02-28', period(9)))).toBe(1000);
});

test('a registry that ignores curExpDate charges a repeated renew twice', async () => {
  const sandbox = await start({ enforceCurExpDate: false });
  const a = await logIn(sandbox);
  const renew = domain.renew(NAME, (await a.send(domain.create(NAME))).text('exDate'));
  await a.must(renew, renew);
  expect(sandbox.ledger.map(({ operation }) => operation)).toEqual(['create', 'renew', 'renew']);
});

test('the longest suffix decides what can be registered', async () => {
  const a = await logIn(await start({ tlds: ['test', '.CO.test'] }));
  expect(await a.code(domain.create('shop.co.test'))).toBe(1000);
  expect(await a.code(domain.create('co.test'))).toBe(2306);
});

test('a domain has host attributes or host objects, and can switch in one update', async () => {
  const a = await logIn(await start());
  await a.must(host.create('ns1.example.net'), domain.create(NAME, hostAttr('ns1.example.test', '2001:db8::1')));
  expect((await a.send(domain.info(NAME))).texts('hostAddr')).toEqual(['2001:db8::1']);

  const add = tags('add', hostObj('ns1.example.net'));
  expect(await a.code(domain.update(NAME, add))).toBe(2306);
  await a.must(domain.update(NAME, add + tags('rem', hostAttr('ns1.example.test'))));
  expect((await a.send(domain.info(NAME))).texts('hostObj')).toEqual(['ns1.example.net']);
});

test('a registry without host objects takes only attributes', async () => {
  const a = await open(await start({ hostObjects: false }));
  expect(a.greeting.texts('objURI')).toEqual(['domain', 'contact', 'balance', 'lowBalance'].map(uri));
  await a.must(login('reg-a', 'pass-reg-a', { objects: ['domain'] }));
  expect(await a.code(host.create('ns1.example.net'))).toBe(2307);
  expect(await a.code(domain.create(NAME, hostObj('ns1.example.net')))).toBe(2102);
  expect(await a.code(domain.create(NAME, hostAttr('ns1.example.net')))).toBe(1000);
});

describe('DNSSEC', () => {
  const key = (pubKey = 'AQPJ') =>
    `<keyData><flags>257</flags><protocol>3</protocol><alg>13</alg><pubKey>${pubKey}</pubKey></keyData>`;
  const ds = (keyTag, digest = 'AB12', nested = '') =>
    tags(
      'dsData',
      `<keyTag>${keyTag}</keyTag><alg>13</alg><digestType>2</digestType>${tags('digest', digest)}${nested}`,
    );
  const update = (content) => domain.update(NAME, '') + secDNS('update', content);

  test('records are added, removed and replaced', async () => {
    const sandbox = await start();
    const a = await logIn(sandbox);
    const shown = async () => ['maxSigLife', 'keyTag', 'pubKey'].map((await a.send(domain.info(NAME))).texts);

    await a.must(domain.create(NAME) + secDNS('create', tags('maxSigLife', 60) + ds(1) + ds(2, 'CD34', key())));
    expect(await shown()).toEqual([['60'], ['1', '2'], ['AQPJ']]);
    await a.must(update(tags('rem', ds(1, 'ab12')) + tags('add', ds(3)) + tags('chg', tags('maxSigLife', 90))));
    expect(await shown()).toEqual([['90'], ['2', '3'], ['AQPJ']]);
    await a.must(update(tags('rem', tags('all', true)) + tags('add', key('AQID'))));
    expect(await shown()).toEqual([['90'], [], ['AQID']]);

    const plain = await logIn(sandbox, 'reg-a', { extensions: [] });
    expect((await plain.send(domain.info(NAME))).all('extension')).toEqual([]);
    await a.must(update(tags('rem', key('AQID'))));
    expect(await shown()).toEqual([[], [], []]);
  });

  test('bad and contradictory records are refused', async () => {
    const a = await logIn(await start());
    await a.must(domain.create(NAME) + secDNS('create', ds(1)));
    expect(await a.code(update(tags('add', key())))).toBe(2306);
    expect(await a.code(update(tags('add', ds(1))))).toBe(2306);
    expect(await a.code(update(tags('rem', ds(2))))).toBe(2306);
    expect(await a.code(update(tags('add', ds(65536))))).toBe(2004);
    expect(await a.code(update(tags('add', ds(2, 'ABC'))))).toBe(2005);
    expect(await a.code(update(tags('add', ds(2, 'AB', key('AR==')))))).toBe(2005);
  });
});
