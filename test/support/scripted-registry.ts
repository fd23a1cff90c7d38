import { once } from 'node:events';
import { createServer } from 'node:net';
import { encodeFrame, FrameDecoder } from '../../src/session/framing';

const envelope = (inner) => `<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">${inner}</epp>`;

export const GREETING = envelope(
  `<greeting><svID>Scripted</svID><svDate>${new Date().toISOString()}</svDate><svcMenu><version>1.0</version>
   <lang>en</lang><objURI>urn:ietf:params:xml:ns:domain-1.0</objURI><objURI>urn:example:object</objURI>
   <svcExtension><extURI>urn:example:extension</extURI></svcExtension></svcMenu></greeting>`,
);

const INFO =
  '<resData><infData xmlns="urn:ietf:params:xml:ns:domain-1.0"><name>example.test</name></infData></resData>';

export function response(code, clTRID, inner = '', message = 'Scripted') {
  const ids = `<trID>${clTRID ? `<clTRID>${clTRID}</clTRID>` : ''}<svTRID>sv-1</svTRID></trID>`;
  return envelope(`<response><result code="${code}"><msg>${message}</msg></result>${inner}${ids}</response>`);
}

/**
 * A registry over plain TCP that misbehaves in ways that the sandbox does not. `script` gets each command, and returns
 * a frame, `null` for silence, or nothing for a plain 1000, which for an info has a little data.
 */
export async function scriptedRegistry(
  defer,
  script = () => undefined,
  greet = (socket) => socket.write(encodeFrame(GREETING)),
) {
  const commands = [];
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    const connection = sockets.push(socket);
    const decoder = new FrameDecoder();
    socket.on('error', () => undefined);
    socket.on('data', (chunk) => {
      for (const xml of [...decoder.push(chunk)].map(String)) {
        const verb = /<(?:command><)?(hello|login|logout|poll|check|info|create)\b/.exec(xml)?.[1];
        const command = { verb, xml, clTRID: /<clTRID>(.*)<\/clTRID>/.exec(xml)?.[1], connection, socket };
        commands.push(command);
        const answer = script(command);
        if (answer !== null)
          socket.write(encodeFrame(answer ?? response(1000, command.clTRID, verb === 'info' ? INFO : '')));
      }
    });
    greet(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const sent = (wanted) => commands.filter(({ verb }) => verb === wanted);
  return { port: server.address().port, certificate: '', sockets, commands, sent };
}
