// `npm test`: jest, with a real broker and, where it is installed, a real PostgreSQL. Further arguments go to jest.
import { existsSync, mkdtempSync, readFileSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { provideBroker } from './harness/broker';
import { findChromium } from './harness/chromium';
import { runScript } from './harness/cleanup';
import { projectRoot } from './harness/paths';
import { canStartPrivateBroker } from './harness/private-broker';
import { findPostgres, startPrivatePostgres } from './harness/private-postgres';
import { deferCommand, spawnTethered, succeeds } from './harness/processes';
import { PUBLISHERS } from './harness/publishers';

const SHARED_MEMORY = '/dev/shm';
/** Jest's workers inherit these. They then spend less on garbage collection, and on optimising code that runs briefly. */
const V8_FLAGS = [
  '--min-semi-space-size=32',
  '--max-semi-space-size=32',
  '--single-threaded-gc',
  '--interrupt-budget=2000000',
];

/** Journals and brokers sync every write, which costs nothing in memory. In a container it is often too small. */
function canUseSharedMemory(): boolean {
  const mounts = existsSync('/proc/mounts') ? readFileSync('/proc/mounts', 'utf8').split('\n') : [];
  const mount = mounts.findLast((line) => line.split(' ')[1] === SHARED_MEMORY);
  // Some tests write scripts and run them.
  if (!mount || /\b(noexec|ro)\b/.test(mount)) return false;
  const { bavail, bsize } = statfsSync(SHARED_MEMORY);
  return bavail * bsize > 2 * 2 ** 30;
}

function announceSkips(): void {
  const skip = (tests: string, reason: string) => console.error(`Skipping ${tests}: ${reason}.`);
  const conformanceDir = resolve(process.env.EPPQ_CONFORMANCE_DIR ?? join(projectRoot, '../shared/epp'));

  if (!existsSync(join(conformanceDir, 'xsd/all.xsd'))) {
    skip('the conformance tests', `no schemas in ${conformanceDir} (set EPPQ_CONFORMANCE_DIR)`);
  }
  if (!succeeds('xmllint', '--version')) {
    skip('schema validation', 'xmllint is not installed (Debian: libxml2-utils)');
  }
  if (!succeeds('perl', '-MNet::EPP::Simple', '-e', '1')) {
    skip('the tests with an independent client', 'Net::EPP::Simple is not installed (Debian: libnet-epp-perl)');
  }
  if (!succeeds('promtool', '--version'))
    skip('the check of the alerts', 'promtool is not installed (Debian: prometheus)');
  for (const { file, packages, interpreter } of PUBLISHERS) {
    if (!interpreter()) skip(`the example ${file}`, `its tools are not installed (Debian: ${packages})`);
  }
  if (!succeeds('python3', '-c', 'import ctypes; ctypes.CDLL("libgnutls.so.30")'))
    skip('the test of legacy renegotiation', 'Python or GnuTLS is not installed (Debian: python3, libgnutls30)');
  if (!findChromium()) skip('the tests of the search page', 'Chromium is not installed (Debian: chromium)');
  if (!findPostgres()) skip('the tests of several hosts', 'PostgreSQL is not installed (Debian: postgresql)');
  if (!canStartPrivateBroker()) {
    skip('the broker fault tests', 'they need a private node, and rabbitmq-server is not installed');
  }
}

runScript(async (defer) => {
  if (!process.env.TMPDIR && canUseSharedMemory()) process.env.TMPDIR = SHARED_MEMORY;
  const compileCache = mkdtempSync(join(tmpdir(), 'eppq-compile-cache-'));
  deferCommand(defer, ['rm', '-rf', compileCache]);

  const [{ url }, postgres] = await Promise.all([provideBroker(defer), findPostgres() && startPrivatePostgres(defer)]);
  // Only now, because providing the broker may have installed rabbitmq-server.
  announceSkips();

  // V8's flags change between versions of Node, which refuses to start with one that it does not know.
  const flags = V8_FLAGS.filter((flag) => succeeds(process.execPath, flag, '--version'));
  const jest = spawnTethered([process.execPath, ...flags, require.resolve('jest/bin/jest'), ...process.argv.slice(2)], {
    env: {
      ...process.env,
      EPPQ_AMQP_URL: url,
      TEST_POSTGRES_URL: postgres ? postgres.url : '',
      TEST_COMPILE_CACHE: compileCache,
      // Each Node process would parse these certificates as it starts, and no test needs them.
      NODE_EXTRA_CA_CERTS: undefined,
    },
    cwd: projectRoot,
    shareTerminal: true,
  });
  defer(() => jest.end('SIGTERM'));
  return jest.exited;
});
