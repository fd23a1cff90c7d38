import { entries, EVERYTHING, logIn, until, useSandboxes, withBoth } from './client';
import { auth, contact, DAY_MS, domain, fee, host, period, POLL, restore, status, tags } from './frames';

const start = useSandboxes();
const NAME = 'example.test';
const TIME = '2030-01-31T12:00:00Z';
const REPORT = tags(
  'report',
  `<preData>Before <b>it</b> went</preData><postData>After</postData><delTime>${TIME}</delTime><resTime>${TIME}</resTime>
  <resReason>A mistake</resReason><statement>Not for us</statement><statement>All true</statement>`,
);
const request = (...others) => restore(NAME, 'request', '', ...others);
const report = (...others) => restore(NAME, 'report', REPORT, ...others);

async function startWithDomain(options = {}) {
  const { sandbox, a, b } = await withBoth(start({ redemptionMs: 30 * DAY_MS, ...options }), EVERYTHING);
  await a.must(contact.create('holder1'), domain.create(NAME, tags('registrant', 'holder1')));
  const onDay = (day) => {
    sandbox.configure({ clockOffsetMs: day * DAY_MS });
    return sandbox.domain(NAME)?.rgpStatus;
  };
  return { sandbox, a, b, onDay };
}

describe('the redemption period', () => {
  test('a request and a report bring a domain back as it was, for one charge', async () => {
    const { sandbox, a, onDay } = await startWithDomain({ balances: { 'reg-a': '100' } });
    await a.must(domain.update(NAME, tags('add', status('clientUpdateProhibited'))));
    const { upDate, ...before } = sandbox.domain(NAME);

    expect(await a.code(domain.delete(NAME))).toBe(1001);
    expect(await a.send(domain.info(NAME))).toMatchObject({
      statuses: ['clientUpdateProhibited', 'pendingDelete', 'inactive'],
      rgpStatuses: ['redemptionPeriod'],
    });
    expect((await (await logIn(sandbox)).send(domain.info(NAME))).all('extension')).toEqual([]);

    const { code, rgpStatuses, text } = await a.send(request());
    expect([code, rgpStatuses, text('fee'), text('balance')]).toEqual([1000, ['pendingRestore'], '40.00', '48.00']);
    expect([await a.code(request()), await a.code(report()), await a.code(report())]).toEqual([2304, 1000, 2304]);

    onDay(100);
    expect(sandbox.domain(NAME)).toMatchObject(before);
    expect([entries(sandbox), sandbox.notices('reg-a')]).toEqual([['create 12.00', 'restore 40.00'], []]);
  });

  test('a deleted domain keeps its name and its links, and accepts only a valid restore', async () => {
    const { sandbox, a, b } = await startWithDomain({ balances: { 'reg-a': '51.99' } });
    expect(await a.code(request())).toBe(2304);
    await a.must(domain.delete(NAME));
    const before = sandbox.domain(NAME);

    for (const [client, command, code] of [
      [b, domain.create(NAME), 2302],
      [b, domain.transfer('request', NAME, auth()), 2304],
      [b, request(), 2201],
      [a, domain.delete(NAME), 2304],
      [a, domain.renew(NAME, before.exDate), 2304],
      [a, domain.update(NAME, tags('add', status('clientHold'))), 2304],
      [a, host.create(`ns1.${NAME}`, '192.0.2.1'), 2304],
      [a, contact.delete('holder1'), 2305],
      [a, report(), 2304],
      [a, report().replace(TIME, 'yesterday'), 2005],
      [a, report().replace('<postData>After</postData>', ''), 2003],
      [a, restore(NAME, 'report'), 2003],
      [a, restore(NAME, 'request', REPORT), 2306],
      [a, request().replace('<chg/>', ''), 2003],
      [a, request().replace('<chg/>', tags('chg', auth('other'))), 2306],
      [a, request(fee('update', '12.00')), 2004],
      [a, request(), 2104],
    ]) {
      expect([command, await client.code(command)]).toEqual([command, code]);
    }
    expect([sandbox.domain(NAME), entries(sandbox)]).toEqual([before, ['create 12.00']]);
  });

  test('a premium name needs its fee with the request, and may repeat it with the report', async () => {
    const { sandbox, a } = await startWithDomain();
    await a.must(domain.delete(NAME));
    sandbox.setPremium(NAME, { restore: '90' });
    const codes = [];
    const [right, wrong] = [fee('update', '90'), fee('update', '40')];
    for (const command of [request(), request(right), report(wrong), report(right)]) codes.push(await a.code(command));
    expect(codes).toEqual([2003, 1000, 2004, 1000]);
    expect(entries(sandbox)).toEqual(['create 12.00', 'restore 90.00']);
  });

  test('a fault can single out either step, and the history tells them apart', async () => {
    const { sandbox, a } = await startWithDomain();
    sandbox.inject({ type: 'fail-after', op: 'report' });
    sandbox.inject({ type: 'fail-after', op: 'restore', code: 2308 });
    await a.must(domain.delete(NAME));
    expect([await a.code(request()), await a.code(report())]).toEqual([2308, 2400]);
    expect(sandbox.history.slice(-2)).toMatchObject([
      { command: 'updateDomain', op: 'restore' },
      { command: 'updateDomain', op: 'report' },
    ]);
  });

  test('when the time is up the domain is purged, and a notice names the delete', async () => {
    const { sandbox, a, b } = await startWithDomain({ redemptionMs: 20 });
    const deleted = await a.send(domain.delete(NAME), 'the-delete');
    await until(() => !sandbox.domain(NAME));

    const { all, texts } = await a.send(POLL);
    expect(all('name')).toMatchObject([{ text: NAME, attributes: { paResult: '1' } }]);
    expect([texts('clTRID')[0], texts('svTRID')[0]]).toEqual(['the-delete', deleted.text('svTRID')]);
    expect([await a.code(contact.delete('holder1')), await b.code(domain.create(NAME))]).toEqual([1000, 1000]);
  });

  test('a restore without its report lapses, and a pending restore continues past the redemption period', async () => {
    const { a, onDay } = await startWithDomain({ pendingDeleteMs: 5 * DAY_MS });
    await a.must(domain.delete(NAME), request());
    expect([onDay(6), onDay(8), onDay(29)]).toEqual([['pendingRestore'], ['redemptionPeriod'], ['redemptionPeriod']]);
    await a.must(request());
    expect([onDay(35), onDay(40)]).toEqual([['pendingRestore'], ['pendingDelete']]);
    expect([await a.code(request()), await a.code(report()), onDay(42)]).toEqual([2304, 2304, undefined]);
  });

  test('one jump of the clock passes through every stage', async () => {
    const { a, onDay } = await startWithDomain({ pendingDeleteMs: 5 * DAY_MS });
    await a.must(domain.delete(NAME), request());
    expect(onDay(36)).toBeUndefined();
  });
});

describe('grace periods', () => {
  const GRACE = { graceMs: 5 * DAY_MS };

  test('a delete in the add period is immediate, and refunds what was paid', async () => {
    const { sandbox, a } = await startWithDomain({ ...GRACE, balances: { 'reg-a': '50' } });
    await a.must(domain.renew(NAME, sandbox.domain(NAME).exDate, period(2)));
    expect((await a.send(domain.info(NAME))).rgpStatuses).toEqual(['addPeriod', 'renewPeriod']);
    sandbox.setPrices('99');

    const { code, texts, text } = await a.send(domain.delete(NAME));
    expect([code, texts('credit'), text('balance')]).toEqual([1000, ['-12.00', '-24.00'], '50.00']);
    expect(sandbox.domain(NAME)).toBeUndefined();
    expect(sandbox.ledger.slice(2)).toMatchObject([
      { operation: 'refund', refunds: 'create', amount: '-12.00', svTRID: sandbox.ledger[0].svTRID },
      { operation: 'refund', refunds: 'renew', amount: '-24.00', svTRID: sandbox.ledger[1].svTRID },
    ]);
  });

  test('a refunded renew loses its years, and a charge past its grace period stays', async () => {
    const { sandbox, a, onDay } = await startWithDomain(GRACE);
    const { exDate } = sandbox.domain(NAME);
    expect(onDay(6)).toEqual([]);
    await a.must(domain.renew(NAME, exDate, period(3)), domain.delete(NAME), request(), report());

    expect(sandbox.domain(NAME)).toMatchObject({ exDate, rgpStatus: [] });
    expect(entries(sandbox)).toEqual(['create 12.00', 'renew 36.00', 'refund -36.00', 'restore 40.00']);
  });

  test("a transfer ends the losing registrar's grace period", async () => {
    const { sandbox, a, b } = await startWithDomain(GRACE);
    await b.must(domain.transfer('request', NAME, auth()));
    await a.must(domain.transfer('approve', NAME));
    expect([sandbox.domain(NAME).rgpStatus, await b.code(domain.delete(NAME))]).toEqual([['transferPeriod'], 1001]);
    expect(sandbox.ledger.slice(2)).toMatchObject([{ registrar: 'reg-b', operation: 'refund', refunds: 'transfer' }]);
  });
});
