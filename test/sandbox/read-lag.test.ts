import { EVERYTHING, useSandboxes, withBoth } from './client';
import { auth, contact, DAY_MS, domain, host, hostObj, restore, tags } from './frames';

const start = useSandboxes();
const [NAME, NS, RENAMED] = ['example.test', 'ns1.example.test', 'ns2.example.test'];
const LAG_MS = 3_600_000;

afterEach(() => jest.restoreAllMocks());

/** `pass` moves the clock that the lag is measured by. */
async function startWithLag(options = {}) {
  const realNow = performance.now.bind(performance);
  let skippedMs = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => realNow() + skippedMs);
  const scene = await withBoth(start({ readLagMs: LAG_MS, ...options }), EVERYTHING);
  return { ...scene, pass: (ms) => (skippedMs += ms) };
}

test('reads get each change after the lag, while writes and the test API see the current state', async () => {
  const { sandbox, a, pass } = await startWithLag();
  const created = (await a.send(domain.create(NAME))).text('exDate');
  expect((await a.send(domain.check(NAME))).all('name')[0].attributes.avail).toBe('1');
  expect([await a.code(domain.info(NAME)), await a.code(domain.create(NAME))]).toEqual([2303, 2302]);

  pass(LAG_MS / 2);
  const renewed = (await a.send(domain.renew(NAME, created))).text('exDate');
  expect(sandbox.domain(NAME).exDate).toBe(renewed);
  for (const exDate of [created, renewed]) {
    pass(LAG_MS / 2);
    expect((await a.send(domain.info(NAME))).text('exDate')).toBe(exDate);
  }
});

test('a longer lag hides nothing that reads could see, and no lag shows everything at once', async () => {
  const { sandbox, a, pass } = await startWithLag({ readLagMs: 0 });
  const codes = async () => [await a.code(domain.info('a.test')), await a.code(domain.info('b.test'))];
  await a.must(domain.create('a.test'));
  sandbox.configure({ readLagMs: LAG_MS });
  await a.must(domain.create('b.test'));
  expect(await codes()).toEqual([1000, 2303]);
  pass(LAG_MS);
  sandbox.configure({ readLagMs: 5 * LAG_MS });
  await a.must(domain.delete('a.test'));
  expect(await codes()).toEqual([1000, 1000]);
  sandbox.configure({ readLagMs: 0 });
  expect(await codes()).toEqual([2303, 1000]);
});

test('every kind of change is hidden during the lag, and afterwards reads as it does without one', async () => {
  const { sandbox, a, b, pass } = await startWithLag({
    redemptionMs: 10 * DAY_MS,
    pendingDeleteMs: 10 * DAY_MS,
    pendingCreateMs: null,
  });
  const reads = [
    ...[
      domain.info(NAME),
      domain.info(NAME, auth('code-2')),
      domain.transfer('query', NAME),
      domain.info('pending.test'),
    ],
    ...[contact.info('holder1'), contact.check('holder1'), contact.transfer('query', 'holder1')],
    ...[host.info(NS), host.info(RENAMED), host.check(NS)],
  ];
  const readAll = async () => {
    const answers = [];
    for (const read of reads) answers.push((await a.send(read)).xml.replace(/<trID>.*/, ''));
    return answers;
  };
  const onDay = (day) => () => sandbox.configure({ clockOffsetMs: day * DAY_MS });
  const changes = [
    () => a.must(contact.create('holder1')),
    () => a.must(domain.create(NAME, tags('registrant', 'holder1'))),
    () => a.must(host.create(NS, '192.0.2.1')),
    () => a.must(domain.update(NAME, tags('add', hostObj(NS)))),
    () => a.must(host.update(NS, tags('chg', tags('name', RENAMED)))),
    () => a.must(domain.update(NAME, tags('rem', hostObj(RENAMED)) + tags('chg', `<registrant/>${auth('code-2')}`))),
    () => sandbox.setExpiry(NAME, new Date()),
    () => sandbox.autoRenew(NAME),
    () => b.must(domain.transfer('request', NAME, auth('code-2')), contact.transfer('request', 'holder1', auth())),
    () => a.must(contact.transfer('reject', 'holder1')),
    onDay(6),
    () => b.must(host.delete(RENAMED)),
    () => b.must(domain.delete(NAME)),
    () => b.must(restore(NAME, 'request')),
    ...[onDay(14), onDay(17), onDay(27)],
    () => a.must(domain.create('pending.test')),
    () => sandbox.decide('pending.test', false),
    () => a.must(contact.delete('holder1')),
  ];
  for (const change of changes) {
    const before = await readAll();
    await change();
    expect(await readAll()).toEqual(before);
    pass(LAG_MS);
    const after = await readAll();
    expect(after).not.toEqual(before);
    sandbox.configure({ readLagMs: 0 });
    expect(await readAll()).toEqual(after);
    sandbox.configure({ readLagMs: LAG_MS });
  }
});
