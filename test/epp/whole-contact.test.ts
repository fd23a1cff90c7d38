import { ABSENT, contact, extended, own, postal } from './answers';
import { dialectFor, plan, scriptedAsk, sent, written } from './harness';

const id = 'holder1';
const WHOLE = dialectFor({ wholeContactUpdate: true });
const email = 'ada@example.net';
const more = `${postal('int')}${postal('loc', { name: 'Zoë' })}<disclose flag="0"><voice/></disclose>`;
const shown = contact({ email, fax: '+44.1130000001', more: `<voice x="12">+44.1130000000</voice>${more}` });
const address = (city = 'Leeds') => `addr(street:1 Mill Lane city:${city} sp:Yorks pc:LS1 cc:GB)`;
const prepare = (data, answer) => plan('updateContact', { id, ...data }, WHOLE).prepare(scriptedAsk(answer));

test('an update repeats all that it does not change', async () => {
  expect(await written('updateContact', { id, chg: { type: 'loc', city: 'York', fax: '' } }, [shown], WHOLE)).toBe(
    `update contact: id:holder1 chg(postalInfo[type=loc](name:Zoë ${address('York')}) ` +
      `postalInfo[type=int](name:Ada Byron ${address()}) voice[x=12]:+44.1130000000 fax email:${email} ` +
      'disclose[flag=0](voice))',
  );
});

test('a dry run shows the look-up, and an update of statuses alone needs none', async () => {
  expect(sent('updateContact', { id, chg: { email } }, WHOLE)).toBe('info contact: id:holder1');
  expect(await written('updateContact', { id, rem: 'clientUpdateProhibited' }, [], WHOLE)).toBe(
    'update contact: id:holder1 rem(status[s=clientUpdateProhibited])',
  );
});

test.each([
  ['no postal info', contact({ email }), 'erases what is left out'],
  ['no city', contact({ email, more: postal('int', { city: undefined }) }), 'erases what is left out'],
  ['a placeholder', contact({ email: 'REDACTED', more }), 'erases what is left out'],
  ['an unknown field', contact({ email, vat: 'GB1', more }), 'would erase <vat>'],
  ['an unknown extension', extended(shown, '<form xmlns="urn:own">BV</form>'), 'would erase <form>'],
  ['Nominet data', extended(shown, own('contact-nom-ext', 'infData', '<type>LTD</type>')), 'extension.nominet'],
])('nothing is written after a look-up with %s', async (_, answer, message) => {
  await expect(prepare({ chg: { voice: '' } }, answer)).rejects.toThrow(message);
});

test("extension data may be repeated in the caller's own XML, and a refusal is passed on", async () => {
  const xml = '<form xmlns="urn:own">BV</form>';
  expect((await prepare({ extension: { xml } }, extended(shown, xml))).choices.kept.email).toBe(email);
  expect((await prepare({ chg: { email } }, ABSENT)).answer.code).toBe(2303);
});

test('choices that were stored without the whole contact give the frame that was sent then', () => {
  const [data, choices] = [{ id, chg: { email } }, { postalInfo: [] }];
  const xml = (dialect) => plan('updateContact', data, dialect).frame(choices).render('test-1', {});
  expect(xml(WHOLE)).toBe(xml(dialectFor()));
});
