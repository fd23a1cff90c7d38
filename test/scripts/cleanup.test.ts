import { TestFolder, until } from './script';

let place: TestFolder;
beforeEach(() => void (place = new TestFolder()));
afterEach(() => place.remove());

const ACQUIRE = `
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  defer(() => console.log('first'));
  defer(async () => { await pause(100); console.log('second'); });`;

test.each([
  ['returns', 'return 7', 7, ''],
  ['throws', 'throw new Error("no luck")', 1, 'no luck\n'],
  ['throws in a callback', 'setTimeout(() => { throw new Error("stray") }); await pause(9000)', 1, 'stray\n'],
  ['has a failing clean-up', 'defer(() => { throw new Error("stuck") }); return 0', 1, 'Could not clean up: stuck\n'],
])('unwinds in reverse when main %s', async (_, ending, code, stderr) => {
  expect(await place.script(ACQUIRE + ending).ended).toEqual({ code, stdout: 'second\nfirst\n', stderr });
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
  ['SIGHUP', 129],
])('unwinds on a repeated %s, with what main acquires meanwhile', async (signal, code) => {
  const { ended, pid, printed } = place.script(`${ACQUIRE}
    await new Promise((resume) => {
      defer(() => { process.kill(process.pid, '${signal}'); resume(); return pause(20); });
      console.log('ready');
    });
    defer(() => console.log('late'));
    throw new Error('interrupted');`);
  await until(() => printed.stdout);
  process.kill(pid, signal);
  expect(await ended).toEqual({ code, stdout: 'ready\nlate\nsecond\nfirst\n', stderr: '' });
});
