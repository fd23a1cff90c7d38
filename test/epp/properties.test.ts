import fc from 'fast-check';
import { resultOf } from '../../src/epp/reply';
import { masker } from '../../src/registries/masking';
import { escapeText } from '../../src/xml/entities';
import { parseXml } from '../../src/xml/parse';
import { COMMANDS, parseCommand, readFrame } from '../support/catalog';
import { answer, checked, contact, domain, host, postal } from './answers';
import { DIALECT, NO_HOST_OBJECTS, sent, xmlOf } from './harness';

const name = 'a.test';
const time = '2030-04-03T22:00:00Z';
const addr = { street: ['1 Mill Lane'], city: 'Leeds', sp: 'Yorks', pc: 'LS1', cc: 'GB' };
const details = {
  postalInfo: [{ type: 'int', name: 'Ada', org: 'Engines', addr }],
  ...{ voice: '+1.2025550100', email: 'ada@a.test', authInfo: { pw: 'code' } },
  disclose: { flag: 0, disclosing: ['email', { name: 'org', type: 'int' }] },
};
const keyData = { flags: 257, protocol: 3, alg: 13, pubKey: 'a2V5cw==' };
const dsData = [{ keyTag: 7, alg: 13, digestType: 2, digest: 'AB12', keyData }];
const ns = ['ns.b.test', { name: 'ns.a.test', addr: ['192.0.2.1'] }];
const status = [{ s: 'clientUpdateProhibited', lang: 'en', value: 'Why' }];

const REQUESTS = Object.entries({
  checkDomain: { name: [name] },
  infoDomain: { name, hosts: 'all', follow: true },
  createDomain: { name, period: 1, ns, contacts: { tech: ['tec'] }, extension: { secDNS: { dsData } } },
  renewDomain: { name, curExpDate: '2030-04-03', period: { value: 1, unit: 'y' } },
  transferDomain: { name, op: 'request', authInfo: { pw: 'code', roid: 'C1-TEST' } },
  updateDomain: {
    name,
    add: { ns, status },
    chg: { registrant: 'holder1', pw: 'code' },
    extension: { secDNS: { rem: { keyData } } },
  },
  createContact: { id: 'holder1', ...details },
  updateContact: { id: 'holder1', add: status, chg: details },
  updateHost: { name, add: { addr: [{ ip: '2001:db8::1' }], status }, chg: { name } },
  poll: { op: 'ack', msgID: '7' },
  restoreDomain: {
    name,
    report: { preData: 'a', postData: 'b', delTime: time, resTime: time, reason: 'c', statements: ['d'] },
  },
  releaseDomain: { name, registrarTag: 'GAINER' },
  acceptHandshake: { caseId: '7', registrant: 'holder1' },
}).concat(
  [
    [
      'checkDomain',
      { fee: { command: ['create'], period: 1, currency: 'USD', phase: 'open' }, launch: { phase: 'claims' } },
    ],
    [
      'createDomain',
      { fee: { currency: 'USD', fees: [{ amount: '1', description: 'a' }] }, idn: { table: 'de', uname: name } },
    ],
    [
      'createDomain',
      { launch: { phase: 'claims', codes: ['a'], notices: [{ noticeID: 'a', notAfter: time, acceptedDate: time }] } },
    ],
    [
      'updateDomain',
      { ttl: { NS: 1, DELEG: '' }, sync: '02-29', allocationToken: 'a', namestore: { subProduct: 'a' } },
    ],
  ].map(([command, extension]) => [command, { name, extension }]),
);

const paths = (value) =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([key, part]) => [[key], ...paths(part).map((rest) => [key, ...rest])])
    : [];
const keys = fc.constantFrom(...new Set(REQUESTS.flatMap(([, data]) => paths(data).flat())), 'toString', '__proto__');
const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constantFrom('', ' ', '::', '0', 'loc', name));
const json = fc.oneof(
  text,
  fc.constantFrom(null, [], {}),
  fc.anything({ key: keys, values: [text, fc.nat(300), fc.double({ noNaN: true }), fc.boolean(), fc.constant(null)] }),
);

/** A valid request with one part replaced by any JSON. */
const mutatedRequest = fc.constantFrom(...REQUESTS).chain(([command, valid]) =>
  fc.tuple(fc.constantFrom(...paths(valid)), json).map(([path, value]) => {
    const data = JSON.parse(JSON.stringify(valid));
    path.slice(0, -1).reduce((part, key) => part[key], data)[path.at(-1)] = value;
    return [command, JSON.parse(JSON.stringify(data))];
  }),
);

test('any JSON is either accepted or invalid', () => {
  fc.assert(
    fc.property(fc.constantFrom(...COMMANDS.keys()), fc.dictionary(keys, json), (command, data) => {
      const { parsed, rejection } = parseCommand(command, JSON.parse(JSON.stringify(data)));
      expect(parsed ? 'invalid' : rejection.outcome).toBe('invalid');
    }),
  );
});

test('a mutated request is refused with its faults named, or gives valid XML', () => {
  let accepted = 0;
  fc.assert(
    fc.property(mutatedRequest, fc.constantFrom(DIALECT, NO_HOST_OBJECTS), ([command, data], dialect) => {
      const { rejection } = parseCommand(command, data);
      if (rejection)
        return void expect(rejection.error.details[0]).toEqual({
          field: expect.stringMatching(/^data/),
          message: expect.stringMatching(/^[a-z]/),
        });
      accepted++;
      expect(parseXml(xmlOf(command, data, dialect)).name).toBe('epp');
    }),
    { numRuns: 2000 },
  );
  expect(accepted).toBeGreaterThan(200);
});

const markup = fc.constantFrom(
  ...'<>&"\'/=:\0',
  '</pw>',
  '<![CDATA[',
  ']]>',
  '<!--',
  '<?',
  '&amp;',
  '&#x110000;',
  '<__proto__/>',
);
const printable = fc.string({
  unit: fc.oneof(
    markup.filter((piece) => piece !== '\0'),
    fc.constantFrom(...'aZ9 ë北😀'),
  ),
  maxLength: 12,
});

test('any auth code reaches the registry as given', () => {
  fc.assert(
    fc.property(printable, (pw) => {
      expect(sent('infoDomain', { name, pw })).toBe(`info domain: name:a.test authInfo(pw${pw && `:${pw}`})`);
    }),
  );
});

test('a mutated frame is parsed or reported as unreadable, and can be masked', () => {
  const frames = fc.constantFrom(
    domain({ ns: ['ns.b.test'], pw: 'code', exDate: '2030-04-03T22:00:00Z', secDNS: '<dsData><alg>13</alg></dsData>' }),
    contact({ more: postal('int') }),
    host({ addr: '192.0.2.1' }),
    checked({ [name]: 1 }),
    answer(1301, '<msgQ id="1" count="1"><msg>News</msg></msgQ>'),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(30), fc.oneof(markup, text)), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(frames, edits, (frame, changes) => {
      const raw = changes.reduce(
        (xml, [at, cut, put]) => xml.slice(0, at % xml.length) + put + xml.slice((at % xml.length) + cut),
        frame,
      );
      const response = readFrame(raw);
      expect(response?.raw ?? raw).toBe(raw);
      if (response) expect(masker.maskData(resultOf(response)).resultCode).toBe(response.code);
    }),
    { numRuns: 1500 },
  );
});

test('no part of a secret survives masking, escaped or not, whole or cut short', () => {
  const MARK = 'SECRET';
  const secrets = printable.map((middle) => MARK + middle + MARK);
  const tag = fc
    .tuple(fc.constantFrom('', 'domain:', 'x-1.y:'), fc.constantFrom('pw', 'newPW', 'authInfo'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(secrets, tag, fc.nat(60), (secret, element, cut) => {
      // Unescaped, an end tag in the secret would really end the element.
      const spellings = [
        escapeText(secret),
        secret.replaceAll('</pw>', ''),
        `<![CDATA[${secret.replaceAll(']]>', '')}]]>`,
      ];
      for (const spelling of spellings) {
        const xml = `<a><${element}>${spelling}</${element}></a>`;
        expect(masker.maskXml(xml) + masker.maskXml(xml.slice(0, cut))).not.toContain(MARK);
      }
      expect(masker.maskXml(xmlOf('createDomain', { name, pw: secret }))).not.toContain(MARK);
      expect(JSON.stringify(masker.maskData(resultOf(readFrame(domain({ pw: escapeText(secret) })))))).not.toContain(
        MARK,
      );
    }),
  );
});
