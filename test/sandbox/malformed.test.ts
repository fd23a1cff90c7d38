import fc from 'fast-check';
import { encodeFrame } from '../../src/session/framing';
import { logIn, useSandboxes, withBoth } from './client';
import { ack, addr, auth, contact, domain, frame, host, hostAttr, period, postal, secDNS, tags, uri } from './frames';

const start = useSandboxes();
const NAME = 'example.test';
const CHECK = domain.check(NAME);

function framed(bytes) {
  const header = Buffer.alloc(4);
  header.writeUInt32BE(bytes.length + 4);
  return Buffer.concat([header, bytes]);
}

test('a frame that is not a valid command is refused, and the session goes on', async () => {
  const sandbox = await start();
  const a = await logIn(sandbox);
  const withCode = (code) => frame(domain.command('create', NAME, auth(code)));
  for (const [xml, code] of [
    ['hello', 2001],
    [frame(CHECK).slice(0, -3), 2001],
    [frame(CHECK).replace(uri('epp'), 'urn:example'), 2001],
    [frame(CHECK).replace('<epp', '<!DOCTYPE epp><epp'), 2001],
    [frame('<a>'.repeat(100) + '</a>'.repeat(100)), 2001],
    [frame(''), 2001],
    [frame(CHECK, 'ab'), 2001],
    [frame(CHECK + CHECK), 2001],
    [frame(CHECK + '<extension/>'), 2001],
    [frame(domain.command('create', NAME, auth() + period(1))), 2001],
    [withCode('a\x01b'), 2001],
    [withCode('a&#1;b'), 2001],
    [withCode('a&#x110000;b'), 2001],
    [withCode('R&D;x'), 2001],
    [frame('<register/>'), 2000],
    [frame(CHECK.replace(uri('domain'), 'urn:a&#13;b')), 2307],
    [frame(domain.create(NAME, period('1&#13;2'))), 2005],
  ]) {
    expect([xml, (await a.sendRaw(xml)).code]).toEqual([xml, code]);
  }
  expect([await a.code(CHECK), sandbox.history]).toEqual([1000, []]);
});

test('bytes must be in the encoding that the frame declares', async () => {
  const a = await logIn(await start());
  const send = async (xml, encoding) => {
    a.socket.write(framed(Buffer.from(xml, encoding)));
    return (await a.next()).code;
  };
  const create = (id) => frame(contact.create(id, postal('loc', 'Zoë')));

  expect(await send(create('holder1'), 'latin1')).toBe(2001);
  expect(await send(create('holder1').replace('?>', ' encoding="ISO-8859-1"?>'), 'latin1')).toBe(1000);
  expect(await send(`\ufeff${create('holder2')}`, 'utf16le')).toBe(1000);
  for (const id of ['holder1', 'holder2']) expect((await a.send(contact.info(id))).text('name')).toBe('Zoë');
});

test('prefixes, comments, CDATA and frames in pieces are all valid EPP', async () => {
  const sandbox = await start();
  const a = await logIn(sandbox);
  const create = `<e:epp xmlns:e="${uri('epp')}" xmlns:d="${uri('domain')}"><e:command><!-- R&D --><e:create><d:create>
    <d:name> ${NAME} </d:name><d:authInfo><d:pw><![CDATA[R&D;<x>]]>&#x41;&#66;</d:pw></d:authInfo>
    </d:create></e:create></e:command></e:epp>`;
  for (const byte of encodeFrame(create)) await new Promise((resolve) => a.socket.write(Buffer.of(byte), resolve));
  expect([(await a.next()).code, sandbox.domain(NAME).authInfo]).toEqual([1000, 'R&D;<x>AB']);
});

test.each([
  ['plain text', Buffer.from('GET / HTTP/1.1\r\n\r\n')],
  ['a length of 4', Buffer.of(0, 0, 0, 4)],
  ['a length of 4 GiB', Buffer.of(255, 255, 255, 255)],
])('%s in place of a frame ends that connection alone, after the answers before it', async (_, bytes) => {
  const { a, b } = await withBoth(start());
  a.socket.write(Buffer.concat([encodeFrame(frame(CHECK)), bytes]));
  expect([(await a.next()).code, await a.next(), await b.code(CHECK)]).toEqual([1000, undefined, 1000]);
});

describe('whatever a frame holds, it gets one valid response that reports no sandbox bug', () => {
  const ds = '<dsData><keyTag>1</keyTag><alg>13</alg><digestType>2</digestType><digest>AB</digest></dsData>';
  const hold = '<status s="clientHold" lang="en">Unpaid</status>';
  const disclose = '<disclose flag="0"><name type="int"/><fax/></disclose>';
  const command = fc.constantFrom(
    CHECK,
    domain.create('new.test', period(1) + hostAttr('ns1.new.test', '192.0.2.1')) + secDNS('create', ds),
    domain.update(NAME, tags('add', hold) + tags('chg', tags('registrant', 'holder1') + auth())),
    domain.renew(NAME, '2030-01-31', period(1)),
    domain.transfer('query', NAME, auth()),
    contact.create('holder2', postal(), disclose),
    contact.update('holder1', tags('chg', postal('loc') + '<voice x="1">+1.2025550100</voice>' + disclose)),
    host.update('ns1.example.test', tags('add', addr('2001:db8::1'))),
    ack('1'),
  );
  const awkward = fc.constantFrom(
    ...['', ' ', '0', '-1', '1e3', '9'.repeat(300), '__proto__', 'constructor', '\u212a', '😀', '\n'],
    ...['a&#13;b', '&#9;', '&#0;', '&#xD800;', '&amp;', '&lt;', '&quot;', '&x;', ']]>', '<x/>', '<![CDATA[<]]>'],
  );
  const text = fc.oneof({ arbitrary: awkward, weight: 3 }, fc.string({ unit: 'binary' }));

  /** Replaces one match of `pattern` in a good frame. */
  const mutated = (pattern, replacement) =>
    fc.tuple(command, fc.nat(), replacement).map(([good, pick, part]) => {
      const xml = frame(good);
      const matches = [...xml.matchAll(pattern)];
      const { index, 0: old } = matches[pick % matches.length];
      return Buffer.from(xml.slice(0, index) + part.replaceAll('$&', () => old) + xml.slice(index + old.length));
    });

  test.each([
    ['any bytes', fc.uint8Array({ minLength: 1 }).map((bytes) => Buffer.from(bytes))],
    ['any text in an element', mutated(/(?<=>)[^<]+(?=<\/)/g, text)],
    ['any text in an attribute', mutated(/(?<==")[^"]*/g, text)],
    ['any character replaced', mutated(/./g, text)],
    [
      'an element lost, doubled or wrapped',
      mutated(/<(\w+)[^>]*>[^<]*<\/\1>/g, fc.constantFrom('', '$&$&', '<x>$&</x>')),
    ],
  ])('%s', async (_, payloads) => {
    const a = await logIn(await start());
    await a.must(domain.create(NAME), contact.create('holder1'), host.create('ns1.example.test', '192.0.2.1'));
    await fc.assert(
      fc.asyncProperty(payloads, async (payload) => {
        a.socket.write(framed(payload));
        const { code } = await a.next();
        expect(code).toBeLessThan(2400);
        // Every stored value must be valid in a later response.
        if (code === 1000) await a.must(domain.info(NAME), contact.info('holder1'), host.info('ns1.example.test'));
      }),
    );
    expect((await a.send(CHECK, 'still-in-step')).text('clTRID')).toBe('still-in-step');
  });
});
