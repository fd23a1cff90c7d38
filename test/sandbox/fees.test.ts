import { UsageError } from '../../src/sandbox';
import { entries, EVERYTHING, logIn, useSandboxes, withBoth } from './client';
import { auth, domain, element, extension, paying, period, status, tags } from './frames';

const start = useSandboxes();
const startWithClients = (options = {}) => withBoth(start(options), EVERYTHING);
const NAME = 'example.test';
const PREMIUM = 'premium-one.test';

const feeCommand = (name, rest = '') => `<command name="${name}">${rest}</command>`;
const feeCheck = (names, ...commands) => domain.check(...names) + extension(element('fee', 'check', commands.join('')));

/** Each `<fee:cd>` as one line of its texts and availability. */
function quotes(response) {
  const words = ({ text, attributes, children }) => (text ? [text + (attributes.unit ?? '')] : children.flatMap(words));
  const priced = response.all('cd').filter(({ namespace }) => namespace.includes('fee'));
  return priced.map((cd) => [cd.attributes.avail, ...words(cd)].join(' '));
}

describe('a fee check', () => {
  test('prices each command for each name, registered or not', async () => {
    const { a } = await startWithClients();
    await a.must(domain.create(NAME));
    const commands = [
      feeCommand('create', period(2)),
      feeCommand('renew'),
      feeCommand('transfer', period(18, 'm')),
      feeCommand('restore', period(2)),
    ];
    const response = await a.send(feeCheck([NAME, PREMIUM, 'a.example', '-.test'], ...commands, feeCommand('delete')));

    expect(quotes(response)).toEqual([
      '1 example.test standard 2y 24.00 1y 12.00 18m 18.00 40.00 0.00',
      '1 premium-one.test premium 2y 240.00 1y 120.00 18m 180.00 40.00 0.00',
      '0 a.example Not served by this registry',
      '0 -.test Not a valid name',
    ]);
    expect(
      response
        .all('command')
        .map(({ attributes }) => attributes.standard)
        .join(''),
    ).toBe('1111100000');
    expect(response.all('name').map(({ attributes }) => attributes.avail)).toEqual(['0', '1', '0', '0']);
    expect(response.text('currency')).toBe('USD');
  });

  test('says why a command has no price, and refuses what it cannot read', async () => {
    const { a } = await startWithClients();
    const custom = '<command name="custom" customName="trade"/>';
    expect(
      quotes(await a.send(feeCheck([NAME], feeCommand('create', period(11)), custom, feeCommand('renew')))),
    ).toEqual(['0 example.test standard 11y The longest period is 10 years No such command 1y 12.00']);
    for (const [question, code] of [
      [tags('currency', 'EUR') + feeCommand('create'), 2004],
      ['<command name="create" phase="sunrise"/>', 2004],
      [feeCommand('custom'), 2003],
      [feeCommand('buy'), 2005],
      ['', 2003],
    ]) {
      expect([question, await a.code(feeCheck([NAME], question))]).toEqual([question, code]);
    }
  });
});

test('a premium name is created, renewed and transferred only with its fee acknowledged', async () => {
  const { sandbox, a, b } = await startWithClients();
  const buy = async (client, verb, command, price) => {
    const attempts = ['', paying(verb, '12.00'), paying(verb, '999.00'), paying(verb, price, 'EUR')];
    const before = [sandbox.history.length, sandbox.domain(PREMIUM)];
    const codes = [];
    for (const attempt of attempts) codes.push(await client.code(command + attempt));
    expect([codes, sandbox.history.length, sandbox.domain(PREMIUM)]).toEqual([[2003, 2004, 2004, 2004], ...before]);
    const { text, all } = await client.send(command + paying(verb, price));
    expect([text('currency'), text('fee'), all('balance')]).toEqual(['USD', price, []]);
  };

  await buy(a, 'create', domain.create(PREMIUM, period(2)), '240.00');
  await buy(a, 'renew', domain.renew(PREMIUM, sandbox.domain(PREMIUM).exDate), '120.00');
  await buy(b, 'transfer', domain.transfer('request', PREMIUM, auth()), '120.00');
  await a.must(domain.transfer('approve', PREMIUM));
  expect(entries(sandbox)).toEqual(['create 240.00', 'renew 120.00', 'transfer 120.00']);
});

test('an acknowledged fee is checked on any name, as an exact sum', async () => {
  const { a } = await startWithClients({ prices: '0.30' });
  const cases = [
    [tags('fee', '0.1', '.2'), 1000],
    [tags('fee', '+00.3000'), 1000],
    [tags('fee', '1') + tags('credit', '-0.70'), 1000],
    [tags('fee', '0.31'), 2004],
    [tags('fee', '0.30000000000000004'), 2004],
    [tags('fee', '0.40', '-0.10'), 2004],
    [tags('fee', '0.20') + tags('credit', '0.10'), 2004],
    [tags('fee', '3e-1'), 2005],
    [tags('currency', 'usd') + tags('fee', '0.30'), 2005],
    [tags('currency', 'USD'), 2003],
  ];
  for (const [index, [fees, code]] of cases.entries()) {
    const create = domain.create(`name-${index}.test`) + extension(element('fee', 'create', fees));
    expect([fees, await a.code(create)]).toEqual([fees, code]);
  }

  const hold = domain.update('name-0.test', tags('add', status('clientHold')));
  expect(await a.code(domain.update('name-0.test', '<chg/>') + paying('update', '0'))).toBe(2003);
  expect([await a.code(hold + paying('update', '0.30')), await a.code(hold + paying('update', '0'))]).toEqual([
    2004, 1000,
  ]);
  expect(await a.code(domain.transfer('query', 'name-0.test') + paying('transfer', '0.30'))).toBe(2103);
});

test('a session that did not announce the extension gets no fee data', async () => {
  const a = await logIn(await start());
  expect((await a.send(domain.create(NAME))).all('extension')).toEqual([]);
  expect([await a.code(domain.create(PREMIUM)), await a.code(feeCheck([NAME], feeCommand('create')))]).toEqual([
    2003, 2103,
  ]);
});

test('a price rise refuses the old fee, but does not affect a transfer that was already requested', async () => {
  const { sandbox, a, b } = await startWithClients();
  await a.must(domain.create(NAME));
  await b.must(domain.transfer('request', NAME, auth()));
  sandbox.setPrices('15.50');

  const refused = await a.send(domain.create('other.test') + paying('create', '12.00'));
  expect([refused.code, refused.text('reason')]).toEqual([2004, 'the fee is 15.50 USD']);
  const query = domain.transfer('query', NAME);
  expect([(await a.send(query)).text('fee'), (await b.send(query)).text('fee')]).toEqual([undefined, '12.00']);
  await a.must(domain.transfer('approve', NAME), domain.create('other.test', period(1, 'm')));
  expect(entries(sandbox)).toEqual(['create 12.00', 'transfer 12.00', 'create 1.29']);
});

test('the most specific premium pattern sets the price, and a change leaves the other prices alone', async () => {
  const premium = { 'premium*': null, 'g*': '20', 'GOLD*': '30', 'gold.test': { create: '999999999999999.99' } };
  const { sandbox, a } = await startWithClients({ currency: 'EUR', prices: { renew: '9.00' }, premium });
  sandbox.setPremium('gold*', { renew: '35.5' });
  const response = await a.send(
    feeCheck([PREMIUM, 'go.test', 'golden.test', 'gold.test'], feeCommand('create'), feeCommand('renew')),
  );

  expect([response.text('currency'), ...quotes(response)]).toEqual([
    'EUR',
    '1 premium-one.test standard 1y 12.00 1y 9.00',
    '1 go.test premium 1y 20.00 1y 20.00',
    '1 golden.test premium 1y 30.00 1y 35.50',
    '1 gold.test premium 1y 999999999999999.99 1y 9.00',
  ]);
  sandbox.setPremium('g*', null);
  await a.must(domain.create('go.test'));
  expect(sandbox.ledger).toMatchObject([{ amount: '12.00', currency: 'EUR' }]);
});

test.each([
  [{ prices: { create: 12.5 } }, /prices.create: expected an amount as a string/],
  [{ prices: { create: undefined } }, /prices.create: expected an amount/],
  [{ prices: '1.005' }, /prices.create: expected an amount/],
  [{ prices: { buy: '1' } }, /prices.*buy/],
  [{ premium: { 'a*b': '1' } }, /premium.a\*b: expected a name/],
  [{ currency: 'euro' }, /currency: expected three capital letters/],
  [{ balances: { 'reg-a': '-1' } }, /balances.reg-a: expected an amount/],
  [{ balances: { 'reg-z': '1' } }, /unknown registrar "reg-z"/],
  [{ lowBalance: 5 }, /lowBalance: expected an amount/],
])('the options %j are refused', async (options, message) => {
  const error = await start(options).catch((thrown) => thrown);
  expect([error instanceof UsageError, error.message]).toEqual([true, expect.stringMatching(message)]);
});
