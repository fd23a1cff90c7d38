import { existsSync } from 'node:fs';
import { setUpCli, wordsOf } from '../../cli/harness';
import { useDefer } from '../../support/defer';

const defer = useDefer();
const CODE = 'Tk7-vq2#mZ';
const DAY_MS = 86_400_000;

async function setUp(options = {}) {
  const cli = await setUpCli(defer, options);
  let reports = 0;
  async function drill(...flags) {
    const name = `report-${++reports}.json`;
    const ran = await cli.any(
      ...wordsOf('drill transfer --from ote-a --to ote-b --wait 50 --report'),
      cli.path(name),
      ...flags,
    );
    const report = existsSync(cli.path(name)) ? JSON.parse(cli.read(name)) : undefined;
    return { ...ran, report, verdicts: report?.scenarios.map(({ verdict }) => verdict).join(' ') };
  }
  async function own(name) {
    await cli.a(...wordsOf('create-contact holder1 --name Ann --city Cork --country IE --email a@example.net'));
    await cli.a('create-domain', name, '--auth-info', CODE, '--registrant', 'holder1', '--tech', 'holder1');
  }
  const info = async (name, as = cli.a) => JSON.parse((await as('info-domain', name, '-j')).stdout).data;
  return { ...cli, drill, own, info };
}

test('the drill runs all four scenarios, checks the notices, and leaves nothing behind', async () => {
  const { drill, sandbox } = await setUp();
  const { code, report, verdicts, stdout } = await drill();
  expect({ code, verdicts }).toEqual({ code: 0, verdicts: 'passed passed passed passed' });
  expect(report).toMatchObject({ format: 1, findings: [], leftovers: [], domain: { created: true, deleted: true } });
  expect(report.notices.map(({ received }) => received)).toEqual([3, 1, 1, 1, 1, 1, 1]);
  expect(sandbox.domain(report.domain.name)).toBeFalsy();
  expect(report.timeline.at(-1)).toMatchObject({ what: 'deleteContact', outcome: 'done' });
  const { transactionId, serverTransactionId } = report.timeline.find(({ what }) => what === 'transferDomain approve');
  expect(stdout).toContain(`${transactionId}  ${serverTransactionId}`);
});

test('a registry that notifies one side and replaces code and contacts is reported, with no auth code shown', async () => {
  const { drill, sandbox } = await setUp({ registry: { transferNotices: 'losing', replaceOnTransfer: true } });
  const responses = [];
  sandbox.on('response', ({ xml }) => responses.push(xml));
  const { code, report, stdout, stderr } = await drill();
  expect(code).toBe(0);
  expect(report.findings.join('\n')).toMatch(
    /replaces the auth code[^]*replaces the contacts[^]*gaining registrar ote-b got 0 of 1/,
  );
  expect(report.leftovers).toEqual([expect.stringContaining('stay with ote-b')]);
  const frames = [...sandbox.commands.map(({ xml }) => xml), ...responses].join();
  const codes = new Set([...frames.matchAll(/:pw>([^<]+)<\//g)].map(([, pw]) => pw));
  expect(codes.size).toBe(4);
  for (const secret of codes) expect(stdout + stderr + JSON.stringify(report)).not.toContain(secret);
});

test('a domain given with --domain is returned as it was', async () => {
  const { drill, own, info, sandbox } = await setUp({ registry: { replaceOnTransfer: true } });
  await own('mine.test');
  expect(await drill('--domain', 'Mine.test')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('mine.test is now with ote-a'),
  });
  expect(await info('mine.test')).toMatchObject({
    clID: 'reg-a',
    authInfo: CODE,
    registrant: 'holder1',
    contacts: { tech: ['holder1'] },
  });
  expect([...sandbox.sent('deleteDomain'), ...sandbox.sent('deleteContact')]).toEqual([]);
});

test('if new domains are locked, the drill asks for an older one, and reports who has that domain afterwards', async () => {
  const { drill, own, info, sandbox, b } = await setUp({ registry: { transferLockMs: 60 * DAY_MS } });
  await own('old.test');
  const locked = await drill();
  expect(locked).toMatchObject({
    code: 1,
    verdicts: 'passed skipped skipped skipped',
    stdout: expect.stringContaining('--domain'),
  });
  expect(locked.report.domain.deleted).toBe(true);

  sandbox.configure({ clockOffsetMs: 61 * DAY_MS });
  const { code, verdicts, report } = await drill('--domain', 'old.test', '--auth-info', CODE);
  expect({ code, verdicts }).toEqual({ code: 1, verdicts: 'passed passed passed passed' });
  expect(report).toMatchObject({
    domain: { sponsor: 'ote-b' },
    leftovers: [expect.stringContaining('it stays with ote-b')],
  });
  expect((await info('old.test', b)).clID).toBe('reg-b');
});

test('the drill acknowledges no notice but its own, not even an older one about its domain', async () => {
  const { drill, own, b, sandbox } = await setUp();
  await own('mine.test');
  await b('transfer-domain', 'mine.test', '--op', 'request', '--auth-info', CODE);
  expect(await drill('--domain', 'mine.test')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('pendingTransfer'),
  });
  await b('transfer-domain', 'mine.test', '--op', 'cancel');
  const { code, report } = await drill('--domain', 'mine.test');
  expect(code).toBe(0);
  expect(report.findings.join()).toMatch(/notices of ote-a could not be checked: message .* heads its queue/);
  expect([...sandbox.notices('reg-a'), ...sandbox.notices('reg-b')].filter(({ acknowledged }) => acknowledged)).toEqual(
    [],
  );
});

test('where a transfer completes at once, only the approval can be run', async () => {
  const { drill } = await setUp({ registry: { autoApproveMs: 0 } });
  const { verdicts, report } = await drill();
  expect(verdicts).toBe('passed skipped skipped passed');
  expect(report).toMatchObject({ findings: [expect.stringContaining('at once')], domain: { deleted: true } });
});

test('Ctrl-C skips to the clean-up', async () => {
  const { drill, sandbox } = await setUp();
  let requests = 0;
  sandbox.on('command', ({ xml }) => xml.includes('op="request"') && ++requests === 2 && process.emit('SIGINT'));
  const { code, report, verdicts } = await drill();
  expect({ code, verdicts }).toEqual({ code: 1, verdicts: 'passed passed skipped skipped' });
  expect(sandbox.domain(report.domain.name)).toBeFalsy();
  expect(report.leftovers).toEqual([]);
});

test('the transfer of a failed scenario is withdrawn, and the other scenarios still run', async () => {
  const { drill, sandbox } = await setUp({ login: { thin: true } });
  sandbox.inject({ type: 'fail-before', command: 'transferDomain', op: 'reject', code: 2101 });
  const { code, report, verdicts } = await drill();
  expect({ code, verdicts }).toEqual({ code: 1, verdicts: 'passed failed passed passed' });
  expect(report).toMatchObject({ verdict: 'failed', domain: { deleted: true } });
  expect(sandbox.sent('createContact')).toEqual([]);
});

test("the drill refuses a production login, the same registrar twice, and another registrar's domain", async () => {
  const { drill, sandbox, registries, configure, b } = await setUp();
  await b('create-domain', 'theirs.test');
  const refusal = (text) => ({ code: 2, report: undefined, stderr: expect.stringContaining(text) });
  expect(await drill('--domain', 'theirs.test')).toMatchObject(refusal('the sponsor of theirs.test is reg-b'));
  const sent = sandbox.commands.length;
  expect(await drill('--to', 'ote-a')).toMatchObject(refusal('two different registrars'));
  configure({ registries: { ...registries, 'ote-b': { ...registries['ote-b'], environment: undefined } } });
  expect(await drill()).toMatchObject(refusal('ote-b counts as a production login'));
  expect(sandbox.commands).toHaveLength(sent);
});
