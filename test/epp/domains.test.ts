import { readFrame } from '../support/catalog';
import { ABSENT, answer, domain } from './answers';
import { NO_HOST_OBJECTS, parseOrThrow, plan, render, scriptedAsk, sent, summarise, written } from './harness';

const name = 'a.test';
const create = (data, dialect?) => sent('createDomain', { name, authInfo: 'code', ...data }, dialect);
const created = (middle, period = 'period[unit=y]:1') =>
  ['create domain: name:a.test', period, middle, 'authInfo(pw:code)'].filter(Boolean).join(' ');

describe('names', () => {
  test.each([
    ['  Example.TEST. ', 'example.test'],
    ['faß.test', 'xn--fa-hia.test'],
    ['BÜCHER.test.', 'xn--bcher-kva.test'],
    ['北京。test', 'xn--1lq90i.test'],
    ['XN--FA-HIA.test', 'xn--fa-hia.test'],
    ['007.test', '007.test'],
  ])('%j is sent as %s', (typed, expected) => {
    expect(sent('infoDomain', { name: typed })).toBe(`info domain: name:${expected}`);
  });
});

test.each([
  ['checkDomain', { name }, 'check domain: name:a.test'],
  ['checkDomain', { domain: [name, 'b.test'] }, 'check domain: name:a.test name:b.test'],
  ['checkDomain', { names: [name] }, 'check domain: name:a.test'],
  ['infoDomain', { domain: name, authInfo: null }, 'info domain: name:a.test'],
  ['infoDomain', { name, hosts: 'del', pw: 'code' }, 'info domain: name[hosts=del]:a.test authInfo(pw:code)'],
  ['deleteDomain', { domain: name }, 'delete domain: name:a.test'],
  [
    'renewDomain',
    { domain: name, curExpDate: '2030-04-03' },
    'renew domain: name:a.test curExpDate:2030-04-03 period[unit=y]:1',
  ],
  [
    'renewDomain',
    { name, cur_exp_date: '2030-04-03T23:30:00-05:00', period: 2 },
    'renew domain: name:a.test curExpDate:2030-04-03 period[unit=y]:2',
  ],
  [
    'transferDomain',
    { name, op: 'request', period: 1, authInfo: { roid: 'C7-TEST', pw: 'code' } },
    'transfer[op=request] domain: name:a.test period[unit=y]:1 authInfo(pw[roid=C7-TEST]:code)',
  ],
  [
    'transferDomain',
    { domain: name, op: 'Request', authcode: 'code' },
    'transfer[op=request] domain: name:a.test authInfo(pw:code)',
  ],
  ...['query', 'approve', 'reject', 'cancel'].map((op) => [
    'transferDomain',
    { name, op },
    `transfer[op=${op}] domain: name:a.test`,
  ]),
])('%s %j', (command, data, expected) => {
  expect(sent(command, data)).toBe(expected);
});

describe('createDomain', () => {
  test.each([
    [{}, 'period[unit=y]:1'],
    [{ period: null }, 'period[unit=y]:1'],
    [{ period: '2' }, 'period[unit=y]:2'],
    [{ interval: 3 }, 'period[unit=y]:3'],
    [{ period: { value: 4 } }, 'period[unit=y]:4'],
    [{ period: { unit: 'm', value: '24' } }, 'period[unit=m]:24'],
  ])('period %j', (data, expected) => {
    expect(create(data)).toBe(created('', expected));
  });

  test.each(['authInfo', 'authcode', 'authCode', 'auth_code', 'password', 'pw', 'authPassword'])('%s', (field) => {
    expect(sent('createDomain', { name, [field]: 'code' })).toBe(created(''));
    expect(sent('createDomain', { name, [field]: { pw: 'code' } })).toBe(created(''));
  });

  const roles = 'contact[type=admin]:adm contact[type=tech]:tec contact[type=tech]:two';
  test.each([
    [{ owner: 'holder1' }, 'registrant:holder1'],
    [{ contact: [{ tech: 'tec' }, { admin: 'adm' }, { tech: 'two' }] }, roles],
    [{ contacts: { tech: ['tec', 'two'], admin: 'adm', billing: [] } }, roles],
    [{ contacts: [{ type: 'billing', id: 'bil' }] }, 'contact[type=billing]:bil'],
    [{ ns: [], contacts: {}, status: ['clientHold'] }, ''],
    [{ ns: 'NS1.b.test.' }, 'ns(hostObj:ns1.b.test)'],
    [{ nameservers: ['ns1.b.test', { host: 'ns2.b.test' }] }, 'ns(hostObj:ns1.b.test hostObj:ns2.b.test)'],
    [
      { ns: ['ns.b.test', { host: 'ns.a.test', addr: '192.0.2.1' }] },
      'ns(hostAttr(hostName:ns.b.test) hostAttr(hostName:ns.a.test hostAddr[ip=v4]:192.0.2.1))',
    ],
    [
      { ns: [{ host: 'ns.a.test', addr: ['192.0.2.1', { ip: '2001:db8::1', type: 'v4' }] }] },
      'ns(hostAttr(hostName:ns.a.test hostAddr[ip=v4]:192.0.2.1 hostAddr[ip=v6]:2001:db8::1))',
    ],
    [
      { ns: [{ name: 'ns.a.test', addrs: [{ type: 'v4', addr: '192.0.2.1' }] }] },
      'ns(hostAttr(hostName:ns.a.test hostAddr[ip=v4]:192.0.2.1))',
    ],
  ])('%j', (data, expected) => {
    expect(create(data)).toBe(created(expected));
  });

  test('writes in schema order, whatever the order of the request', () => {
    expect(create({ contacts: { admin: 'adm' }, registrant: 'holder1', ns: 'ns.b.test' })).toBe(
      created('ns(hostObj:ns.b.test) registrant:holder1 contact[type=admin]:adm'),
    );
  });

  test('uses host attributes at a registry without host objects', () => {
    expect(create({ ns: 'ns.b.test' }, NO_HOST_OBJECTS)).toBe(created('ns(hostAttr(hostName:ns.b.test))'));
  });

  test('makes up a strong auth code, keeps it for a resend, and reports it', async () => {
    const write = plan('createDomain', { name });
    const { choices } = await write.prepare(scriptedAsk());
    for (const kind of [/^\w.{15}$/, /[a-z]/, /[A-Z]/, /\d/, /\W/]) expect(choices.authInfo).toMatch(kind);
    expect(summarise(render(write.frame(choices)))).toContain(`authInfo(pw:${choices.authInfo})`);
    expect(write.complete(choices, readFrame(answer(1000))).data).toEqual({ authInfo: choices.authInfo });
    expect((await write.prepare(scriptedAsk())).choices).not.toEqual(choices);
  });

  test('does not report a code that the caller gave', async () => {
    const write = plan('createDomain', { name, authInfo: 'code' });
    const { choices } = await write.prepare(scriptedAsk());
    expect(write.complete(choices, readFrame(answer(1000))).data).toBeNull();
  });

  test('names the objects that it changes and refers to', () => {
    expect(plan('createDomain', { name, owner: 'Holder1', contacts: { tech: 'tec' }, ns: 'ns.b.test' })).toMatchObject({
      subjects: ['domain:a.test'],
      references: ['contact:holder1', 'contact:tec', 'host:ns.b.test'],
    });
  });

  test('means the same however it is spelt', () => {
    const meaning = (data) => JSON.stringify(parseOrThrow('createDomain', data).normalised);
    const plain = meaning({ name, period: 1, registrant: 'holder1', contacts: { tech: ['tec'] } });
    expect(meaning({ contact: [{ tech: 'tec' }], owner: 'holder1', domain: 'A.test.', pw: null })).toBe(plain);
    expect(meaning({ name, period: 2, registrant: 'holder1', contacts: { tech: ['tec'] } })).not.toBe(plain);
  });
});

describe('renewDomain without curExpDate', () => {
  test("uses the registry's date as written, not the day in UTC", async () => {
    const answers = [domain({ exDate: '2030-04-03T00:30:00+02:00' })];
    expect(await written('renewDomain', { name }, answers)).toContain('curExpDate:2030-04-03');
  });

  test('shows the look-up in a dry run', () => {
    expect(sent('renewDomain', { name })).toBe('info domain: name:a.test');
  });

  test('ends with the refusal of the look-up, and never guesses a date', async () => {
    const write = plan('renewDomain', { name });
    expect((await write.prepare(scriptedAsk(ABSENT))).answer.code).toBe(2303);
    await expect(write.prepare(scriptedAsk(domain()))).rejects.toMatchObject({
      requestFault: { field: 'data.curExpDate' },
    });
  });
});

describe('transferDomain', () => {
  test('a request that is answered 1000 but still waits is pending', () => {
    const { complete } = plan('transferDomain', { name, op: 'request', authInfo: 'code' });
    expect(complete({}, { code: 1000, data: { trStatus: 'pending' } }).pending).toBe(true);
    expect(complete({}, { code: 1000, data: { trStatus: 'serverApproved' } }).pending).toBeUndefined();
  });

  test('only a query is a read', () => {
    const kinds = ['query', 'request', 'approve', 'reject', 'cancel'].map(
      (op) => plan('transferDomain', { name, op }).kind,
    );
    expect(kinds).toEqual(['read', 'write', 'write', 'write', 'write']);
  });
});

describe('updateDomain', () => {
  test.each([
    [
      {
        chg: { authInfo: { pw: 'code' }, registrant: 'holder2' },
        rem: { ns: [{ host: 'ns.a.test', addr: { type: 'v4', ip: '192.0.2.1' } }], contact: [{ billing: 'bil' }] },
        add: { status: ['clientHold'], contact: [{ admin: 'adm' }], ns: ['ns.b.test'] },
      },
      'add(ns(hostObj:ns.b.test) contact[type=admin]:adm status[s=clientHold]) ' +
        'rem(ns(hostAttr(hostName:ns.a.test hostAddr[ip=v4]:192.0.2.1)) contact[type=billing]:bil) ' +
        'chg(registrant:holder2 authInfo(pw:code))',
    ],
    [{ add: { status: { s: 'clienthold', lang: 'de', value: 'Offen' } } }, 'add(status[s=clientHold][lang=de]:Offen)'],
    [
      { add: { status: { clientHold: 'Unpaid', clientUpdateProhibited: '', clientRenewProhibited: null } } },
      'add(status[s=clientHold]:Unpaid status[s=clientUpdateProhibited])',
    ],
    [
      { remove: { nameservers: 'ns.b.test', contacts: { tech: 'tec' } }, change: { owner: 'holder2' } },
      'rem(ns(hostObj:ns.b.test) contact[type=tech]:tec) chg(registrant:holder2)',
    ],
    [{ add: { ns: [] }, rem: {}, chg: { registrant: null, password: 'code' } }, 'chg(authInfo(pw:code))'],
    [{ chg: { registrant: '', authInfo: '' } }, 'chg(registrant authInfo(null))'],
  ])('%j', (data, expected) => {
    expect(sent('updateDomain', { name, ...data })).toBe(`update domain: name:a.test ${expected}`);
  });
});
