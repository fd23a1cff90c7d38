import { dialectOf, negotiate } from '../../src/catalog/negotiate';
import { loginSchema } from '../../src/config/login';
import { withCatalog } from '../../src/config/platform';
import { checkLoginRestrictions } from '../../src/execution/login-restrictions';
import { check } from '../../src/input/check';
import { ABSENT, checked, contact, domain, host } from '../epp/answers';
import { priced } from '../epp/extensions/prices';
import {
  dialectFor,
  extensionsIn,
  plan,
  rejectedFields,
  render,
  scriptedAsk,
  sent,
  summarise,
  written,
  xmlOf,
} from '../epp/harness';
import { verify } from '../epp/verify/harness';
import { parseRequest, URIS } from '../support/catalog';

const person = { id: 'holder1', name: 'Ada', city: 'Leeds', cc: 'GB', email: 'ada@a.test' };
const configure = (keys) =>
  check(loginSchema('one', { directory: '.', env: {} }), {
    host: 'localhost',
    login: 'me',
    password: 'secret',
    ...keys,
  });
const offer = (objects, extensions) => ({
  languages: [],
  objects: objects.map((one) => URIS[one]),
  extensions: extensions.map((one) => URIS[one] ?? one),
});

describe('configuration', () => {
  test('a profile sets defaults, and the login overrides them', () => {
    expect(
      [{}, { profile: 'nomulus' }, { profile: 'nomulus', maxCheckNames: 7 }].map(
        (keys) => configure(keys).value.maxCheckNames,
      ),
    ).toEqual([5, 50, 7]);
    const { value } = configure({
      profile: 'verisign',
      thin: false,
      hostAttributes: true,
      subProducts: { '.COM': 'COM', name: 'dotNAME' },
    });
    expect(dialectOf({ objects: [], extensions: [], hostObjects: true }, withCatalog(value))).toMatchObject({
      thin: false,
      hostObjects: false,
      subProducts: { com: 'COM', net: 'dotNET', name: 'dotNAME' },
    });
  });

  test.each([
    [{ profile: 'verisgn' }, 'profile', 'did you mean "verisign"'],
    [{ feeVersion: '0.10' }, 'feeVersion', 'must be one of 1.0'],
    [{ subProducts: { 'a b': 'X' } }, 'subProducts.a b', 'must be a suffix'],
    [{ extensions: ['lanch'] }, 'extensions[0]', 'did you mean "launch"'],
    [{ thin: 7 }, 'thin', 'true, false or a list'],
  ])('%j is a fault', (keys, field, message) => {
    expect(configure(keys).faults).toEqual([{ field, message: expect.stringContaining(message) }]);
  });

  test.each([
    [{}, ['rgp', 'fee-0.11']],
    [{ feeVersion: 0.8 }, ['rgp', 'fee-0.8']],
    [{ extensions: ['fee'] }, ['fee-0.11']],
    [{ extensions: ['fee-0.6', 'launch'] }, ['fee-0.6', 'launch']],
    [{ extensions: ['rgp'], feeVersion: '0.9' }, ['rgp']],
  ])('with %j, a login announces %j', (keys, expected) => {
    const greeting = offer(
      ['domain', 'balance'],
      ['fee-0.6', 'fee-0.11', 'fee-0.9', 'rgp', 'urn:ietf:params:xml:ns:fee-0.21'],
    );
    expect(negotiate(greeting, withCatalog(configure(keys).value))).toMatchObject({
      objects: [URIS.domain, URIS.balance],
      extensions: expected.map((one) => URIS[one]),
    });
  });
});

describe('permission', () => {
  function rejectionOf(command, data, keys = {}, greeting = offer(['domain'], [])) {
    const settings = withCatalog(configure(keys).value);
    const services = negotiate(greeting, settings);
    const { request } = parseRequest(Buffer.from(JSON.stringify({ command, data })));
    const { error } =
      checkLoginRestrictions(request, request.parsed.plan(dialectOf(services, settings)), settings, services) ?? {};
    return error && [error.type, ...error.details.map(({ field }) => field)].join(' ');
  }
  const name = 'a.test';

  test.each([
    ['balance', {}, {}, 'unsupported command'],
    ['restoreDomain', { name }, {}, 'unsupported command'],
    ['checkDomain', { name, extension: { fee: { command: 'create' } } }, {}, 'unsupported data.extension.fee'],
    ['checkDomain', { name, extension: { xml: '<a xmlns="urn:own"/>' } }, {}, undefined],
    ['checkDomain', { name, extension: { xml: '<a xmlns="urn:own"/>' } }, { allow: 'read' }, 'not-allowed'],
    ['createDomain', { name, registrant: 'holder1' }, { thin: true }, 'unsupported data.registrant'],
    ['createDomain', { name, maxPrice: { amount: '1', currency: 'USD' } }, {}, 'price-unknown'],
  ])('%s, case %#', (command, data, keys, expected) => expect(rejectionOf(command, data, keys)).toBe(expected));

  test.each(['balance', 'finance', 'funds', 'switch-balance'])(
    'a balance is asked of the object on offer: %s',
    (short) => {
      expect(rejectionOf('balance', {}, {}, offer(['domain', short], []))).toBeUndefined();
      expect(xmlOf('balance', {}, dialectFor({}, short))).toContain(
        `<info><balance:info xmlns:balance="${URIS[short]}"/></info>`,
      );
    },
  );
});

describe('verisign', () => {
  const verisign = dialectFor({ profile: 'verisign' }, 'namestore', 'balance', 'fee-1.0', 'sync', 'rgp');
  const productIn = (sketched) => /subProduct:(\w+)/.exec(sketched)?.[1];

  test.each([
    ['createDomain', { name: 'a.com' }, 'dotCOM'],
    ['restoreDomain', { name: 'a.tv' }, 'dotTV'],
    ['infoHost', { name: 'ns1.a.net' }, 'dotNET'],
    ['createHost', { name: 'ns1.a.org', extension: { namestore: { suffix: '.cc' } } }, 'dotCC'],
    ['infoContact', { id: 'holder1', extension: { namestore: { subProduct: 'dotNAME' } } }, 'dotNAME'],
    ['balance', {}, undefined],
    ['poll', {}, undefined],
  ])('%s of %j is for %s', (command, data, expected) => {
    expect(productIn(xmlOf(command, data, verisign).replaceAll('subProduct>dot', 'subProduct:dot'))).toBe(expected);
  });

  test.each([
    ['createHost', { name: 'ns1.a.org' }],
    ['checkDomain', { name: ['a.com', 'a.org'] }],
    ['infoContact', { id: 'holder.com' }],
    ['infoHost', { name: 'ns1.a.com', extension: { namestore: { suffix: 'org' } } }],
  ])('%s of %j must be told its registry', (command, data) => {
    expect(Object.keys(rejectedFields(command, data, verisign))).toEqual(['data.extension.namestore']);
  });

  test('a check never mixes suffixes, and answers in the order asked', async () => {
    const ask = scriptedAsk(checked({ 'a.com': 0, 'c.com': 1 }), checked({ 'b.net': 1 }));
    const { data } = await plan('checkDomain', { name: ['a.com', 'b.net', 'c.com'] }, verisign).run(ask);
    expect(ask.asked).toEqual([
      'check domain: name:a.com name:c.com extension(namestoreExt(subProduct:dotCOM))',
      'check domain: name:b.net extension(namestoreExt(subProduct:dotNET))',
    ]);
    expect(data.results.map(({ name }) => name)).toEqual(['a.com', 'b.net', 'c.com']);
  });

  test('look-ups before and after a write carry the product too', async () => {
    const data = { name: 'a.com', maxPrice: { amount: '99', currency: 'USD' } };
    const before = scriptedAsk(priced().replaceAll('a.test', 'a.com'));
    const after = scriptedAsk(ABSENT, checked({ 'a.com': 1 }));
    const write = plan('createDomain', data, verisign);
    const { choices } = await write.prepare(before);
    expect(await verify('createDomain', data, { choices, after, dialect: verisign })).toMatchObject({
      kind: 'unapplied',
    });
    expect([...before.asked, summarise(render(write.frame(choices))), ...after.asked].map(productIn)).toEqual(
      Array(4).fill('dotCOM'),
    );
    expect(
      productIn(await written('updateDomain', { name: 'a.net', extension: { sync: '05-31' } }, [domain()], verisign)),
    ).toBe('dotNET');
  });

  test("a domain's hosts are looked up in its own registry, and a dump in each domain's", async () => {
    const ask = scriptedAsk(domain({ ns: ['ns.b.com'] }), host(), domain(), domain());
    await plan('infoDomain', { name: 'a.cc', follow: true }, verisign).run(ask);
    await plan('dumpDomains', { names: ['a.cc', 'a.tv'] }, verisign).run(ask);
    expect(ask.asked.map(productIn)).toEqual(['dotCC', 'dotCC', 'dotCC', 'dotTV']);
  });

  test('.com is thin, and .cc is not', () => {
    const fieldsFor = (name) =>
      Object.keys(rejectedFields('createDomain', { name, registrant: 'holder1', contacts: { tech: 'tec' } }, verisign));
    expect(['a.com', 'a.cc'].map(fieldsFor)).toEqual([['data.registrant', 'data.contacts'], []]);
  });

  test('no product is named where namestore is not offered', () => {
    expect(extensionsIn(sent('infoDomain', { name: 'a.test' }, dialectFor({ profile: 'verisign' })))).toBeUndefined();
  });
});

describe('nomulus', () => {
  const nomulus = dialectFor({ profile: 'nomulus' }, 'secDNS');
  const name = 'a.test';

  test('months are sent as years', () => {
    expect(
      sent('renewDomain', { name, curExpDate: '2030-01-01', period: { value: 24, unit: 'm' } }, nomulus),
    ).toContain('period[unit=y]:2');
  });

  test.each([
    ['createDomain', { period: { value: 18, unit: 'm' } }, ['data.period']],
    ['updateDomain', { chg: { registrant: 'holder1' } }, ['data.chg.registrant']],
    ['updateDomain', { rem: { contacts: { tech: 'tec' } }, chg: { registrant: '' } }, []],
    ['updateDomain', { extension: { secDNS: { chg: { maxSigLife: 60 } } } }, ['data.extension.secDNS.chg.maxSigLife']],
  ])('%s with %j', (command, data, expected) =>
    expect(Object.keys(rejectedFields(command, { name, ...data }, nomulus))).toEqual(expected),
  );
});

describe('nominet', () => {
  const nominet = dialectFor({ profile: 'nominet' }, 'std-release', 'std-handshake');

  test.each([
    ['releaseDomain', { domain: 'A.co.uk', tag: 'gainer' }, 'update release: domainName:a.co.uk registrarTag:GAINER'],
    ['acceptHandshake', { caseId: 3560, registrant: 'holder1' }, 'update handshake: caseId:3560 registrant:holder1'],
    ['rejectHandshake', { caseId: '3560' }, 'update handshake: caseId:3560'],
  ])('%s', (command, data, expected) => {
    expect(sent(command, data, nominet)).toBe(expected);
    expect(xmlOf(command, data, nominet)).toMatch(new RegExp(`<update><\\w:${command.replace(/[A-Z].*/, '')} `));
  });

  test('contacts are loc, with no look-up to find that out', async () => {
    const disclose = { flag: true, disclosing: 'addr' };
    expect(sent('createContact', { ...person, type: 'int', disclose }, nominet)).toMatch(
      /postalInfo\[type=loc\].*\(addr\[type=loc\]\)/,
    );
    expect(await written('updateContact', { id: 'holder1', chg: { org: 'Mills', disclose } }, [], nominet)).toBe(
      'update contact: id:holder1 chg(postalInfo[type=loc](org:Mills) disclose[flag=1](addr[type=loc]))',
    );
  });

  test('the postal type can be set per login', async () => {
    const { id, email, ...postal } = person;
    const [ascii, any] = [dialectFor({ postalType: 'int' }), dialectFor({ profile: 'nominet', postalType: 'any' })];
    expect(
      rejectedFields('createContact', { id, email, postalInfo: { int: postal, loc: postal } }, nominet),
    ).toHaveProperty(['data.postalInfo']);
    expect(rejectedFields('createContact', { ...person, name: 'Zoë' }, ascii)).toEqual({
      'data.postalInfo': expect.stringContaining('ASCII'),
    });
    expect(await written('updateContact', { id, chg: { org: 'Mills' } }, [contact()], any)).toContain('[type=int]');
  });
});

test('host attributes can be set per login', () => {
  expect(sent('createDomain', { name: 'a.test', ns: 'ns.b.test' }, dialectFor({ hostAttributes: true }))).toContain(
    'ns(hostAttr(hostName:ns.b.test))',
  );
});

test('a registry without host attributes is never sent any', () => {
  const dialect = dialectFor({ hostAttributes: false });
  const ns = { name: 'ns.a.test', addr: '192.0.2.1' };
  expect(rejectedFields('createDomain', { name: 'a.test', ns }, dialect)).toEqual({
    'data.ns': expect.stringContaining('createHost'),
  });
  expect(Object.keys(rejectedFields('updateDomain', { name: 'a.test', add: { ns } }, dialect))).toEqual([
    'data.add.ns',
  ]);
  expect(sent('createDomain', { name: 'a.test', ns: { ...ns, addr: [] } }, dialect)).toContain('ns(hostObj:ns.a.test)');
});
