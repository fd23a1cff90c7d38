// Follows docs/extending.md in a copy of the project.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from '../../scripts/harness/paths';
import { encodeFrame, FrameDecoder } from '../../src/session/framing';
import { temporaryFolder, useDefer } from '../support/defer';

const LOCK_URI = 'urn:example:acme:lock-1.0';

const defer = useDefer(afterAll);
const root = temporaryFolder(defer);
const read = (file) => readFileSync(join(root, file), 'utf8');
const node = async (...words) => (await promisify(execFile)(process.execPath, words, { cwd: root })).stdout;

function write(file, text) {
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), text);
}

function applyDiff(file, diff) {
  for (const hunk of diff.split('@@\n')) {
    const side = (without) => hunk.replace(new RegExp(`^\\${without}.*\\n`, 'gm'), '').replace(/^./gm, '');
    expect(read(file)).toContain(side('+'));
    write(file, read(file).replace(side('+'), side('-')));
  }
}

/** Acme's server. It applies a lock and then hangs up, so that the answer is lost. */
async function startAcme() {
  const updates = [];
  const epp = (inner) => encodeFrame(`<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">${inner}</epp>`);
  const server = createServer((socket) => {
    const decoder = new FrameDecoder();
    const services = ['urn:ietf:params:xml:ns:domain-1.0', LOCK_URI].map((uri) => `<objURI>${uri}</objURI>`);
    socket.on('error', () => undefined).write(epp(`<greeting><svcMenu>${services.join('')}</svcMenu></greeting>`));
    socket.on('data', (chunk) => {
      for (const xml of [...decoder.push(chunk)].map(String)) {
        if (xml.includes('lock:update') && updates.push(xml)) return socket.destroy();
        const state = `<name>example.test</name><locked>${updates.length}</locked><until>2031-02-03T04:05:06Z</until>`;
        const data = xml.includes('lock:info')
          ? `<resData><infData xmlns="${LOCK_URI}">${state}</infData></resData>`
          : '';
        const ids = `<trID>${/<clTRID>.*<\/clTRID>/.exec(xml)[0]}<svTRID>acme-1</svTRID></trID>`;
        socket.write(epp(`<response><result code="1000"><msg>OK</msg></result>${data}${ids}</response>`));
      }
    });
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  defer(() => server.close());
  return { port: server.address().port, updates };
}

beforeAll(async () => {
  for (const part of ['src', 'scripts', 'workers', 'docs', 'package.json', 'package-lock.json', 'tsconfig.json'])
    cpSync(join(projectRoot, part), join(root, part), { recursive: true });
  symlinkSync(join(projectRoot, 'node_modules'), join(root, 'node_modules'));

  const steps = [...read('docs/extending.md').matchAll(/```(ts|diff)\n(?:\/\/|---) (\S+)\n([^]*?)```/g)];
  for (const [, kind, file, text] of steps) (kind === 'ts' ? write : applyDiff)(file, text);
  await node('scripts/run.mjs', 'generate');
}, 180_000);

test('the recipe compiles, and gives the client typed data', async () => {
  write(
    'program.ts',
    `import './src/registries';
     import type { Client } from 'eppq';
     export async function isLocked(client: Client): Promise<boolean | undefined> {
       // @ts-expect-error The PIN is required.
       await client.lockDomain({ name: 'example.test' });
       const reply = await client.showLock({ name: 'example.test' });
       if (reply.outcome !== 'done') return undefined;
       // @ts-expect-error The parser reads no such field.
       void reply.data?.owner;
       return reply.data?.locked;
     }`,
  );
  const options =
    '--ignoreConfig --noEmit --strict --skipLibCheck --target es2023 --module preserve --types node'.split(' ');
  expect(await node('node_modules/typescript/bin/tsc', ...options, 'program.ts').catch(({ stdout }) => stdout)).toBe(
    '',
  );
}, 180_000);

test('the client takes the read for a read, whatever its name, and the write for a write', async () => {
  const script = `const { isWrite } = require('./dist/src/client/is-write');
    console.log(isWrite({ command: 'showLock' }), isWrite({ command: 'lockDomain' }))`;
  expect(await node('-e', script)).toBe('false true\n');
});

test('the reference and the API documents have the commands', () => {
  for (const file of ['docs/reference.md', 'docs/asyncapi.json', 'docs/openapi.json'])
    expect([file, read(file).includes('showLock'), read(file).includes('lockDomain')]).toEqual([file, true, true]);
});

test('the command line runs them, settles a lost answer, and keeps the secret', async () => {
  const { port, updates } = await startAcme();
  const login = { host: '127.0.0.1', port, tls: false, login: 'me', password: 'secret', profile: 'acme' };
  write('eppq.json', JSON.stringify({ registries: { acme: { ...login, settleDelayMs: 0, readLagMs: 0 } } }));
  const eppq = (words) => node('dist/src/cli/main.js', '-f', 'eppq.json', ...words.split(' '));

  expect(await eppq('lock-domain --help')).toMatch(/--pin <pin> +the registrant's PIN/);
  const locked = JSON.parse(await eppq('lock-domain example.test --pin 4711-pin --key lock-1 --direct -j'));
  expect(locked).toMatchObject({ outcome: 'done', recovered: true });
  expect(updates).toEqual([expect.stringContaining('<lock:pin>4711-pin</lock:pin>')]);
  expect(JSON.parse(await eppq('show-lock example.test --direct -j')).data).toEqual({
    name: 'example.test',
    locked: true,
    until: '2031-02-03T04:05:06.000Z',
  });
  const entry = await eppq('journal show lock-1 -j');
  expect(entry).toContain('wasLocked');
  expect(entry).not.toContain('4711-pin');
});
