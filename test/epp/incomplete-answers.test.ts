import { resultOf } from '../../src/epp/reply';
import { eventsFor } from '../../src/polling/notice';
import { readFrame, URIS } from '../support/catalog';
import { ABSENT, answer, BUSY, checked, contact, domain, envelope, extended, own, resData } from './answers';
import { priced, quote } from './extensions/prices';
import { DIALECT, plan, scriptedAsk } from './harness';

const name = 'a.test';
const FOREIGN = answer(1000, '<resData><data xmlns="urn:own">said</data></resData>');
const UNSENT = { outcome: 'unsent', resultCode: 1000, error: { type: 'registry-unavailable', retryable: true } };

const read = async (command, data, ...answers) =>
  resultOf(await plan(command, data, { ...DIALECT, maxCheckNames: 2 }).run(scriptedAsk(...answers)));

describe('a read with no readable data', () => {
  const first = checked({ 'a.test': 1, 'b.test': 0 });
  const names = ['a.test', 'b.test', 'c.test'];

  test.each([
    ['no data', answer(1000)],
    ['foreign data', FOREIGN],
    ['broken XML', checked({ 'c.test': 1 }).replace('</cd>', '')],
    ['an empty list', checked({})],
    [
      'only an echoed extension',
      extended(answer(1000), own('namestore', 'namestoreExt', '<subProduct>x</subProduct>')),
    ],
  ])('a split check whose last part has %s fails, and keeps the other results', async (_, last) => {
    const result = await read('checkDomain', { names }, first, last);
    expect(result).toMatchObject(UNSENT);
    expect(result.data.results).toEqual([
      { name: 'a.test', available: true },
      { name: 'b.test', available: false },
      { name: 'c.test' },
    ]);
  });

  test('the parts after an unreadable one are still asked', async () => {
    const result = await read('checkDomain', { names }, FOREIGN, checked({ 'c.test': 1 }));
    expect(result).toMatchObject({ ...UNSENT, unparsed: [{ text: 'said' }] });
    expect(result.data.results[2]).toEqual({ name: 'c.test', available: true });
  });

  test('a name that is skipped, or answered both ways, has a warning and no availability', async () => {
    const twice = checked({ 'a.test': 1, 'A.TEST': 0, 'b.test': 1 });
    const [skipped, disputed] = await Promise.all(
      [checked({ 'b.test': 1 }), twice].map((given) => read('checkDomain', { names: ['a.test', 'b.test'] }, given)),
    );
    for (const result of [skipped, disputed]) {
      expect(result).toMatchObject({ outcome: 'done', warnings: [{ field: 'data.name[0]' }] });
      expect(result.data.results[0]).toEqual({ name });
    }
    expect(disputed.data.results.slice(2).map(({ available }) => available)).toEqual([true, false]);
  });

  test('a merged check shares no result that lacks its availability', () => {
    expect(plan('checkDomain', { name }).mergeable.share(readFrame(checked({ [name]: '?' })), [name])).toBeUndefined();
  });

  test.each([
    ['infoDomain', { name }],
    ['infoDomain', { name, follow: true }],
    ['infoContact', { id: 'holder1' }],
    ['infoHost', { name: 'ns.a.test' }],
    ['transferDomain', { name, op: 'query' }],
    ['checkContact', { id: 'holder1' }],
    ['dumpDomains', { name }],
    ['balance', {}],
    ['infoMaintenance', {}],
  ])('%s %j fails with all that was said', async (command, data) => {
    expect(await read(command, data, FOREIGN)).toMatchObject({
      ...UNSENT,
      serverTransactionId: 'theirs-1',
      unparsed: [{ text: 'said' }],
    });
  });

  test('an empty info is not a domain without name servers', async () => {
    const empty = answer(1000, resData('domain', 'infData', ''));
    expect(await read('infoDomain', { name }, empty)).toMatchObject({ ...UNSENT, data: null });
  });

  test.each([
    ['poll', {}, answer(1300)],
    ['infoDomain', { name, extension: { xml: '<ask xmlns="urn:own"/>' } }, FOREIGN],
  ])('%s %j may have none', async (command, data, given) => {
    expect(await read(command, data, given)).toMatchObject({ outcome: 'done', data: null });
  });

  test('a dump lists the name as a failure, and keeps the reason of a refusal', async () => {
    const refusal = extended(ABSENT, '<ext xmlns="urn:own"><msg>Released</msg></ext>');
    const { outcome, data } = await read(
      'dumpDomains',
      { names: ['c.test', 'b.test', name] },
      FOREIGN,
      refusal,
      domain(),
    );
    expect([outcome, data.domains.length]).toEqual(['done', 1]);
    expect(data.failures).toMatchObject([
      { name: 'c.test', resultCode: 1000, reason: expect.stringContaining('without readable data') },
      { name: 'b.test', resultCode: 2303, details: [{ reason: 'Released' }] },
    ]);
  });

  test('follow warns of each object that it leaves out', async () => {
    const shown = domain({ registrant: 'holder1', ns: ['ns1.b.test', 'ns2.b.test'] });
    const { warnings } = await read('infoDomain', { name, follow: true }, shown, contact(), BUSY, FOREIGN);
    expect(warnings.map(({ message }) => message)).toEqual([
      'left out host ns1.b.test: the registry answered 2400 Said 2400',
      'left out host ns2.b.test: the registry answered 1000 without readable data',
    ]);
  });
});

describe('a reason in an extension', () => {
  test.each([
    [
      '<response><msg field="handle" code="F1">Unknown</msg><msg code="F2">Too short</msg></response>',
      [{ element: 'handle', reason: 'Unknown' }, { reason: 'Too short' }],
    ],
    ['<result><msg>missing glue</msg></result>', [{ reason: 'missing glue' }]],
    [
      '<condition code="N1"><msg>Policy::Locked</msg><details>It is locked</details></condition>',
      [{ reason: 'It is locked' }],
    ],
  ])('%s reaches the error, and stays in unparsed', (inner, reasons) => {
    const { error, unparsed } = resultOf(readFrame(extended(answer(2306), `<ext xmlns="urn:own">${inner}</ext>`)));
    expect(error.message).toBe(`Said 2306: ${reasons[0].reason}`);
    expect(error.details).toEqual(reasons.map((one) => ({ code: 2306, message: 'Said 2306', ...one })));
    expect(unparsed).toMatchObject([{ name: 'ext' }]);
  });

  test('comes after a reason in the result', () => {
    const result = '<result code="2001"><msg>No</msg><extValue><reason>First</reason></extValue></result>';
    const xml = extended(envelope(result), own('namestore', 'nsExtErrData', '<msg code="1">Second</msg>'));
    expect(readFrame(xml).details.map(({ reason }) => reason)).toEqual(['First', 'Second']);
  });
});

describe('maxPrice on a name that is not available', () => {
  const taken = (xml, reason) =>
    xml.replace(`avail="1">${name}</name>`, `avail="0">${name}</name><reason>${reason}</reason>`);
  const prepare = (given) =>
    plan('createDomain', { name, maxPrice: { amount: '5', currency: 'USD' } }).prepare(scriptedAsk(given));

  test.each([
    [priced(''), 'In use', 'object-exists'],
    [priced(quote()), 'Domain exists', 'object-exists'],
    [priced(''), 'Reserved', 'price-unknown'],
    [priced(quote()), 'May not be registered', 'price-exceeded'],
  ])('tells the reason (%#)', async (xml, reason, type) => {
    const { outcome, error } = resultOf((await prepare(taken(xml, reason))).answer);
    expect([outcome, error.type]).toEqual(['refused', type]);
    expect(error.message).toMatch(new RegExp(`^The name is not available: ${reason}`));
  });
});

describe('a notice', () => {
  const notice = (message, more = '') => answer(1301, `<msgQ id="1" count="1"><msg>${message}</msg></msgQ>${more}`);
  const eventOf = (xml, uris = {}) => {
    const response = readFrame(xml, uris);
    return eventsFor('any', response, { ...response.queue, date: '2030-01-01' })[0];
  };
  const [DOMAIN, CONTACT] = ['domain-1.4', 'contact-1.6'].map((one) => `http://www.nic.cz/xml/epp/${one}`);

  test.each([
    [
      `<trnData xmlns="${DOMAIN}"><name>a.cz</name><trDate>2030-01-01</trDate><clID>B</clID></trnData>`,
      'transfer.approved',
    ],
    [`<trnData xmlns="${CONTACT}"><id>ANN</id><clID>B</clID></trnData>`, 'transfer.approved'],
    [`<delData xmlns="${DOMAIN}"><name>a.cz</name></delData>`, 'object.changed'],
    [`<idleDelData xmlns="${CONTACT}"><id>ANN</id></idleDelData>`, 'object.changed'],
  ])("of FRED's is the same with its URIs mapped (%#)", (message, type) => {
    const mapped = eventOf(notice(message), { [URIS.domain]: DOMAIN, [URIS.contact]: CONTACT });
    expect(mapped).toEqual({ ...eventOf(notice(message)), type });
  });

  test.each([
    ['', 'after'],
    [' state="before"', 'before'],
  ])('of a change with the attribute %j has the state %s', (attribute, state) => {
    const change = `<extension><changeData xmlns="${URIS.changePoll}"${attribute}><who>CSR</who></changeData></extension>`;
    expect(eventOf(notice('Changed', change)).extension.changePoll.state).toBe(state);
  });
});

test.each([
  [1000, 'en-US'],
  [2303, 'fr'],
])('the language of the message of %i, %s, is not unparsed data', (code, lang) => {
  const queue = '<msgQ id="1" count="1"><msg lang="en-GB">Hello</msg></msgQ>';
  expect(readFrame(answer(code, queue).replace('<msg>', `<msg lang="${lang}">`)).unparsed).toBeUndefined();
});
