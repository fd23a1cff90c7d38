import { ABSENT, answer, contact, postal } from './answers';
import { parseOrThrow, plan, scriptedAsk, sent, written } from './harness';

const id = 'holder1';
const addr = { street: ['1 Mill Lane', 'Flat 2'], city: 'Leeds', sp: 'Yorks', pc: '01234', cc: 'GB' };
const person = { name: 'Ada Byron', org: 'Engines', addr };
const flat = { name: 'Ada Byron', org: 'Engines', ...addr };
const base = { id, email: 'ada@a.test', authInfo: 'code' };

const ADDR = 'addr(street:1 Mill Lane street:Flat 2 city:Leeds sp:Yorks pc:01234 cc:GB)';
const postalInfo = (type, name = 'Ada Byron') => `postalInfo[type=${type}](name:${name} org:Engines ${ADDR})`;
const created = (middle, end = '') => `create contact: id:holder1 ${middle} email:ada@a.test authInfo(pw:code)${end}`;
const create = (data) => sent('createContact', { ...base, ...data });

test.each([
  ['checkContact', { contact: id }, 'check contact: id:holder1'],
  ['checkContact', { id: [id, 'Holder2'] }, 'check contact: id:holder1 id:Holder2'],
  ['infoContact', { contact: id, authInfo: 'code' }, 'info contact: id:holder1 authInfo(pw:code)'],
  ['deleteContact', { contact: id }, 'delete contact: id:holder1'],
  ...['request', 'query', 'approve', 'reject', 'cancel'].map((op) => [
    'transferContact',
    { id, op, pw: 'code' },
    `transfer[op=${op}] contact: id:holder1 authInfo(pw:code)`,
  ]),
])('%s %j', (command, data, expected) => {
  expect(sent(command, data)).toBe(expected);
});

describe('createContact', () => {
  test.each([
    ['lists', { postalInfo: [{ ...person, type: 'int', addr: [addr] }] }],
    ['single objects', { postalInfo: { ...person, type: 'int' } }],
    ['a map by type', { postalInfo: { int: person, loc: null } }],
    ['no type', { postalInfo: person }],
    ['a flat postalInfo', { postalInfo: flat }],
    ['no postalInfo', person],
    ['flat fields', { ...flat, cc: 'gb' }],
  ])('takes %s, and means the same by it', (_, data) => {
    expect(create(data)).toBe(created(postalInfo('int')));
    const meaning = (given) => JSON.stringify(parseOrThrow('createContact', { ...base, ...given }).normalised);
    expect(meaning(data)).toBe(meaning({ postalInfo: { int: person } }));
  });

  const aliases = {
    org: ['company', 'organization', 'organisation'],
    cc: ['country', 'ccode'],
    pc: ['pcode', 'postcode', 'zip'],
    sp: ['state'],
    street: ['address', 'addressLines'],
  };
  test.each(Object.entries(aliases).flatMap(([field, names]) => names.map((alias) => [alias, field])))(
    '%s stands for %s',
    (alias, field) => {
      const { [field]: value, ...rest } = flat;
      expect(create({ ...rest, [alias]: value })).toBe(created(postalInfo('int')));
    },
  );

  test.each([
    ['firstname', 'lastname'],
    ['first_name', 'last_name'],
    ['firstname', 'surname'],
  ])('%s and %s make the name', (first, last) => {
    expect(create({ ...flat, name: null, [first]: 'Ada', [last]: 'Byron' })).toBe(created(postalInfo('int')));
  });

  test.each([
    [{ ...person, name: 'Zoë' }, postalInfo('loc', 'Zoë')],
    [{ ...person, name: 'Zoë', type: 'int' }, postalInfo('loc', 'Zoë')],
    [{ ...person, type: 'loc' }, postalInfo('loc')],
    [[person, { ...person, name: '北京' }], `${postalInfo('int')} ${postalInfo('loc', '北京')}`],
  ])('types the postal info %#', (given, expected) => {
    expect(create({ postalInfo: given })).toBe(created(expected));
  });

  test.each([
    [{ voice: '+1.2025550100x12', fax: '+1.2025550101' }, ' voice[x=12]:+1.2025550100 fax:+1.2025550101'],
    [{ tel: '+1 202-555-0100' }, ' voice:+1.2025550100'],
    [{ telephone: '+44 20 7946 0000 ext. 5' }, ' voice[x=5]:+44.2079460000'],
    [{ phone: '+39 06 6988 0000' }, ' voice:+39.0669880000'],
    [{ voice: '', fax: null }, ''],
  ])('numbers %j', (data, expected) => {
    expect(create({ ...person, ...data })).toBe(created(postalInfo('int') + expected));
  });

  test.each([
    [{ flag: 0, disclosing: ['email', 'voice'] }, '[flag=0](voice email)'],
    [{ flag: true, disclosing: ['addr', 'name'] }, '[flag=1](name[type=int] addr[type=int])'],
    [{ flag: '1', disclosing: [{ name: 'org', type: 'loc' }, 'name:int'] }, '[flag=1](name[type=int] org[type=loc])'],
  ])('disclose %j', (disclose, expected) => {
    expect(create({ ...person, disclose })).toBe(created(postalInfo('int'), ` disclose${expected}`));
  });

  test('with the id "auto" it locks no contact', () => {
    expect(plan('createContact', { ...base, ...person, id: 'auto' }).subjects).toEqual([]);
  });
});

describe('updateContact', () => {
  const updated = (rest) => `update contact: id:holder1 ${rest}`;

  test.each([
    [
      { add: ['clientDeleteProhibited'], rem: 'clientTransferProhibited' },
      'add(status[s=clientDeleteProhibited]) rem(status[s=clientTransferProhibited])',
    ],
    [
      { add: { status: { clientDeleteProhibited: 'Keep' } }, rem: { status: [] } },
      'add(status[s=clientDeleteProhibited]:Keep)',
    ],
    [{ chg: { postalInfo: [{ ...person, type: 'loc', addr: [addr] }] } }, `chg(${postalInfo('loc')})`],
    [{ chg: { postalInfo: { int: person }, authInfo: 'code' } }, `chg(${postalInfo('int')} authInfo(pw:code))`],
    [
      { chg: { type: 'int', org: '', fax: '', email: 'new@a.test' } },
      'chg(postalInfo[type=int](org) fax email:new@a.test)',
    ],
    [{ chg: { disclose: { flag: 0, disclosing: 'name' } } }, 'chg(disclose[flag=0](name[type=int] name[type=loc]))'],
  ])('%j needs no look-up', async (data, expected) => {
    expect(await written('updateContact', { id, ...data })).toBe(updated(expected));
  });

  test('keeps the parts of an address that it does not name', async () => {
    expect(
      await written('updateContact', { id, chg: { city: 'York', sp: '' } }, [contact({ more: postal('int') })]),
    ).toBe(updated('chg(postalInfo[type=int](addr(street:1 Mill Lane city:York sp pc:LS1 cc:GB)))'));
  });

  test.each([
    ['loc', ['loc']],
    ['int', ['int']],
    ['int', ['int', 'loc']],
  ])('ASCII with no type changes %s in a contact that has %j', async (type, held) => {
    const shown = contact({ more: held.map((one) => postal(one)).join('') });
    expect(await written('updateContact', { id, chg: { name: 'Ada King' } }, [shown])).toBe(
      updated(`chg(postalInfo[type=${type}](name:Ada King))`),
    );
  });

  test('sends nothing when the rest of the address cannot be learnt', async () => {
    const prepare = (chg, shown) => plan('updateContact', { id, chg }).prepare(scriptedAsk(shown));
    expect((await prepare({ city: 'York' }, ABSENT)).answer.code).toBe(2303);
    await expect(prepare({ city: 'York', cc: 'GB' }, answer(1000))).rejects.toThrow('did not show the contact');
    await expect(prepare({ city: 'Köln' }, contact({ more: postal('int') }))).rejects.toThrow(
      'an address of that type',
    );
  });
});
