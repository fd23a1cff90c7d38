import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeConfig } from '../../src/sandbox';
import { useSandboxes } from './client';
import { useDirectory } from './directory';

const start = useSandboxes();
const path = useDirectory();

// If Net::EPP is missing, the test is skipped, and `npm test` says so.
const withPerl = spawnSync('perl', ['-MNet::EPP::Simple', '-e', '1']).status === 0 ? test : test.skip;

withPerl("Net::EPP::Simple completes a domain's lifecycle and a transfer", async () => {
  const sandbox = await start();
  writeConfig(sandbox, path('eppq.json'));
  const script = [join(__dirname, 'net-epp.pl'), String(sandbox.port), path('eppq.sandbox.pem')];
  const seen = JSON.parse((await promisify(execFile)('perl', script)).stdout);

  expect(seen).toMatchObject({
    available: ['1', '0', '1'],
    created: {
      clID: 'reg-a',
      status: ['ok'],
      authInfo: 'second-code',
      registrant: { postalInfo: { int: { org: 'R&D', addr: { pc: '01234' } } } },
      ns: [{ name: 'ns1.perl.test', addrs: [{ addr: '192.0.2.1', version: 'v4' }] }],
    },
    staleCode: '2202',
    requested: { trStatus: 'pending', reID: 'reg-b', acID: 'reg-a' },
    notices: ['pending', 'clientApproved'],
    moved: { clID: 'reg-b', exDate: seen.requested.exDate, hosts: ['ns1.perl.test'] },
  });
  expect(sandbox.ledger).toMatchObject([
    { registrar: 'reg-a', operation: 'create', months: 24 },
    { registrar: 'reg-a', operation: 'renew', months: 12 },
    { registrar: 'reg-b', operation: 'transfer', months: 12 },
  ]);
  expect(sandbox.notices('reg-b')).toMatchObject([{ acknowledged: true }]);
});
