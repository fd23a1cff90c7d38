// The order of choice. The PATH holds only stand-ins, and without epmd on it no RabbitMQ counts as installed.
import { freePort } from '../../scripts/harness/network';
import { TestFolder, until } from './script';

const PROVIDE = 'console.log((await provideBroker(defer)).url); return 0;';
const FAILING_EPMD = 'echo "stand-in epmd"; exit 1';

let place: TestFolder;
beforeEach(() => {
  place = new TestFolder();
  for (const name of ['apt-get', 'sh', 'rabbitmq-server', 'rabbitmqctl']) place.standIn(name);
  place.standIn('sudo', 'shift; "$@"');
  place.standIn('true');
});
afterEach(() => place.remove());

const callsOf = (name: string) => place.calls().filter((call) => call.split(' ')[0] === name);

describe('EPPQ_AMQP_URL', () => {
  test('comes first', async () => {
    place.standIn('epmd', FAILING_EPMD);
    place.standIn('docker');
    const url = process.env.EPPQ_AMQP_URL;
    expect(await place.script(PROVIDE, { EPPQ_AMQP_URL: url }).ended).toMatchObject({ code: 0, stdout: `${url}\n` });
    expect(place.calls()).toEqual([]);
  });

  test.each([
    ['nothing listens', async () => `127.0.0.1:${await freePort()}`, 'amqp', /ECONNREFUSED/],
    ['the login is refused', async () => new URL(process.env.EPPQ_AMQP_URL!).host, 'amqp', /Could not log in/],
    ['it is no AMQP address', async () => `127.0.0.1:${await freePort()}`, 'http', /must look like/],
  ])('is reported without its password when %s', async (_, host, scheme, reason) => {
    const EPPQ_AMQP_URL = `${scheme}://nobody:hunter2@${await host()}`;
    const { code, stderr } = await place.script(PROVIDE, { EPPQ_AMQP_URL }).ended;
    expect(code).toBe(1);
    expect(stderr).toMatch(reason);
    expect(stderr).not.toContain('hunter2');
  });
});

test('an installed RabbitMQ comes before Docker, and a failed start is shown and cleaned up', async () => {
  place.standIn('epmd', FAILING_EPMD);
  place.standIn('docker');
  const { code, stderr } = await place.script(PROVIDE).ended;
  expect(code).toBe(1);
  expect(stderr).toContain('epmd ended while starting:\nstand-in epmd');
  expect(place.calls()).toEqual(['epmd']);
  expect(place.leftOnDisk()).toEqual([]);
});

test.each(['SIGINT', 'SIGKILL'])('Docker comes before apt, and is taken down after %s', async (signal) => {
  place.standIn('docker', 'case "$*" in *" up "*) exec sleep 50;; esac');
  const { pid, ended } = place.script(PROVIDE);
  await until(() => callsOf('docker').length === 3);
  process.kill(pid, signal);
  await ended;
  await until(() => callsOf('docker').length === 4);

  const project = /^docker compose -f .*docker-compose.yml -p eppq-\w+/.exec(place.calls()[2]!)?.[0];
  expect(place.calls().slice(2)).toEqual([`${project} up --detach --wait rabbitmq`, `${project} down -v --timeout 0`]);
});

test('with no Docker engine, the package is installed and then used', async () => {
  place.standIn('docker', '[ "$1" != info ]');
  place.standIn('epmd', FAILING_EPMD, place.folder);
  place.standIn('sh', `cp '${place.folder}/epmd' '${place.bin}'`);
  const { stderr } = await place.script(PROVIDE).ended;
  expect(stderr).toContain('Installing the Debian package');
  expect(place.calls().slice(-2)).toEqual([expect.stringMatching(/^sh .*install-rabbitmq.sh$/), 'epmd']);
});

test('without the rights to install, two lines say what to do', async () => {
  place.standIn('sudo', 'exit 1');
  const { code, stderr } = await place.script(`process.getuid = () => 1000; ${PROVIDE}`).ended;
  expect(code).toBe(1);
  expect(stderr).toMatch(/^.*install rabbitmq-server.*\n.*EPPQ_AMQP_URL.*\n$/);
  expect(place.calls()).toEqual(['sudo -n true']);
});
