import fc from 'fast-check';
import { frameOf, SHAPES } from '../../scripts/bench/large-frames';
import { sandboxLogin } from '../../scripts/harness/deployment';
import { encodeFrame } from '../../src/session/framing';
import { useDefer } from '../support/defer';
import { response, scriptedRegistry } from '../support/scripted-registry';
import { attach, prepare } from './installation';

const defer = useDefer();

const INFO = `<resData><d:infData xmlns:d="urn:ietf:params:xml:ns:domain-1.0"><d:name>a.test</d:name><d:status s="ok"/>
  <d:exDate>2030-01-01T00:00:00Z</d:exDate><d:authInfo><d:pw>x</d:pw></d:authInfo></d:infData></resData>`;

const splice = fc.tuple(
  fc.nat(),
  fc.nat(12),
  fc.constantFrom('', '<', '&', '"', '\0', '<!--', ']]>', '</epp>', '\ud800'),
);
const mutated = fc.array(splice, { minLength: 1, maxLength: 3 }).map((splices) => (clTRID) => {
  const cut = (xml, [at, length, text]) => xml.slice(0, at % xml.length) + text + xml.slice((at % xml.length) + length);
  return encodeFrame(splices.reduce(cut, response(1000, clTRID, INFO)));
});
const noise = fc.uint8Array({ minLength: 1, maxLength: 40 }).map((bytes) => () => Buffer.from(bytes));
const large = Object.values(SHAPES).map((shape) => () => frameOf(shape, 20_000));

test('no bytes from a registry, however split, crash or hang a worker', async () => {
  const answers = [...fc.sample(mutated, 60), ...fc.sample(noise, 6), ...large];
  const splits = fc.sample(fc.nat(300), answers.length);
  const corrupted = new Set();
  // Each name's first answer is corrupted, so that the repeat shows whether the worker has recovered.
  const registry = await scriptedRegistry(defer, ({ verb, xml, clTRID, socket }) => {
    const index = /d(\d+)\.test/.exec(xml)?.[1];
    if (verb !== 'info' || !index || corrupted.has(index)) return undefined;
    corrupted.add(index);
    const bytes = answers[index](clTRID);
    socket.write(bytes.subarray(0, splits[index]), () => socket.write(bytes.subarray(splits[index])));
    return null;
  });
  const { stage, serve } = await prepare(defer);
  const settings = { tls: false, poll: false, commandTimeoutMs: 500 };
  stage.configure({ 'ote-a': sandboxLogin(registry, 'a', settings) }, { log: { level: 'debug' } });
  const service = await serve().untilServing();
  const pid = service.childPid('ote-a');
  const { call } = await attach(defer, stage);

  for (const index of answers.keys()) {
    const { resultCode } = await call('ote-a', 'infoDomain', { name: `d${index}.test` });
    expect(resultCode).toEqual(expect.any(Number));
    // Sessions that do some work are replaced without a pause.
    await Promise.all(Array.from({ length: 10 }, (_, n) => call('ote-a', 'infoDomain', { name: `valid${n}x.test` })));
  }
  expect([corrupted.size, service.childPid('ote-a')]).toEqual([answers.length, pid]);
});
