import { logIn, useSandboxes, withBoth } from './client';
import { addr, domain, host, hostObj, status, tags } from './frames';

const start = useSandboxes();
const [NAME, INSIDE, OUTSIDE] = ['example.test', 'ns1.example.test', 'ns1.example.net'];
const rename = (from, to, rest = '') => host.update(from, rest + tags('chg', tags('name', to)));

test('a host is created, updated and deleted, and its domain cannot be deleted before it', async () => {
  const a = await logIn(await start());
  await a.must(domain.create(NAME), host.create('NS1.Example.test', '192.0.2.1', '2001:db8::1'));
  const checked = await a.send(host.check(INSIDE, OUTSIDE, 'ns_1.example.net'));
  expect(checked.all('name').map(({ attributes }) => attributes.avail)).toEqual(['0', '1', '0']);

  await a.must(host.update(INSIDE, tags('add', addr('2001:db8::2')) + tags('rem', addr('2001:DB8:0:0:0:0:0:1'))));
  expect((await a.send(host.info(INSIDE))).all('addr')).toMatchObject([
    { text: '192.0.2.1', attributes: { ip: 'v4' } },
    { text: '2001:db8::2', attributes: { ip: 'v6' } },
  ]);

  expect(await a.code(domain.delete(NAME))).toBe(2305);
  await a.must(host.delete(INSIDE), domain.delete(NAME));
});

test('bad commands are refused and change nothing', async () => {
  const { sandbox, a, b } = await withBoth(start());
  await a.must(domain.create(NAME), host.create(INSIDE, '192.0.2.1'), host.create(OUTSIDE));
  const data = async () => (await a.send(host.info(INSIDE))).all('infData');
  const before = await data();

  for (const [client, command, code] of [
    [a, host.create(OUTSIDE), 2302],
    [a, host.create('localhost'), 2005],
    [a, host.create('192.0.2.1'), 2005],
    [a, host.create('ns2.example.test'), 2003],
    [a, host.create('ns2.example.net', '192.0.2.2'), 2306],
    [a, host.create('ns1.absent.test', '192.0.2.2'), 2303],
    [a, host.create('ns2.example.test', '192.0.2.256'), 2005],
    [a, host.create('ns2.example.test', '192.0.2.2', '192.0.2.2'), 2306],
    [a, host.command('create', 'ns2.example.test', tags('addr', '2001:db8::1')), 2005],
    [a, host.update(INSIDE, tags('rem', addr('192.0.2.1'))), 2003],
    [a, host.update(INSIDE, tags('add', status('clientTransferProhibited'))), 2005],
    [a, rename(INSIDE, OUTSIDE), 2302],
    [a, rename(INSIDE, 'ns2.example.net'), 2306],
    [a, host.transfer('request', INSIDE), 2101],
    [b, host.create('ns2.example.test', '192.0.2.2'), 2201],
    [b, host.update(INSIDE, tags('add', addr('192.0.2.2'))), 2201],
    [b, host.delete(INSIDE), 2201],
  ]) {
    expect([command, await client.code(command)]).toEqual([command, code]);
  }
  expect(await data()).toEqual(before);
  expect(sandbox.history).toHaveLength(3);
});

test("a host that another registrar's domain uses is linked, and an external host cannot be renamed", async () => {
  const { a, b } = await withBoth(start());
  await a.must(host.create(OUTSIDE));
  await b.must(domain.create(NAME, hostObj(OUTSIDE)));

  expect((await a.send(host.info(OUTSIDE))).statuses).toEqual(['ok', 'linked']);
  expect(await a.code(host.delete(OUTSIDE))).toBe(2305);
  expect(await a.code(rename(OUTSIDE, 'ns2.example.net'))).toBe(2305);

  await b.must(domain.update(NAME, tags('rem', hostObj(OUTSIDE))));
  expect((await a.send(host.info(OUTSIDE))).statuses).toEqual(['ok']);
  expect(await a.code(host.delete(OUTSIDE))).toBe(1000);
});

test('domains follow a renamed host, and its old parent domain no longer lists it', async () => {
  const { sandbox, a, b } = await withBoth(start());
  await a.must(domain.create(NAME), host.create(INSIDE, '192.0.2.1'));
  await b.must(domain.create('other.test', hostObj(INSIDE)));

  await a.must(rename(INSIDE, OUTSIDE, tags('rem', addr('192.0.2.1'))));
  expect(sandbox.domain('other.test').ns).toEqual([OUTSIDE]);
  expect(await a.code(host.info(INSIDE))).toBe(2303);
  expect(await a.code(domain.delete(NAME))).toBe(1000);
});

test('the hosts attribute chooses what a domain shows', async () => {
  const a = await logIn(await start());
  await a.must(host.create(OUTSIDE), domain.create(NAME, hostObj(OUTSIDE)), host.create(INSIDE, '192.0.2.1'));
  const shown = async (hosts) => {
    const info = await a.send(domain.info(NAME).replace('<name>', `<name hosts="${hosts}">`));
    return [...info.texts('hostObj'), ...info.texts('host')];
  };
  expect(await shown('all')).toEqual([OUTSIDE, INSIDE]);
  expect(await shown('del')).toEqual([OUTSIDE]);
  expect(await shown('sub')).toEqual([INSIDE]);
  expect(await shown('none')).toEqual([]);
});

test('a domain takes 13 name servers and no more', async () => {
  const a = await logIn(await start());
  const names = Array.from({ length: 14 }, (_, index) => `ns${index}.example.net`);
  await a.must(...names.map((name) => host.create(name)));
  expect(await a.code(domain.create(NAME, hostObj(...names)))).toBe(2306);
  expect(await a.code(domain.create(NAME, hostObj(...names.slice(1))))).toBe(1000);
});

test('prohibitions hold until they are removed', async () => {
  const a = await logIn(await start());
  const locks = status('clientUpdateProhibited', 'clientDeleteProhibited');
  await a.must(host.create(OUTSIDE), host.update(OUTSIDE, tags('add', locks)));

  expect(await a.code(rename(OUTSIDE, 'ns2.example.net'))).toBe(2304);
  expect(await a.code(host.delete(OUTSIDE))).toBe(2304);
  await a.must(host.update(OUTSIDE, tags('rem', locks)), host.delete(OUTSIDE));
});
