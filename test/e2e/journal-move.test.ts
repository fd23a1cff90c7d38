import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { freePort } from '../../scripts/harness/network';
import { useDefer } from '../support/defer';
import { withPostgres } from '../support/postgres';
import { post, prepareHosts } from './hosts';
import { until } from './installation';

const defer = useDefer();
const exits = (code, words) => ({ code, stdout: expect.stringMatching(words) });

/** An installation that has served from a file of format 1, and now has `journal.url`. */
async function withFile() {
  const prepared = await prepareHosts(defer, { config: { rabbitmq: undefined }, login: { commandTimeoutMs: 1000 } });
  mkdirSync(join(prepared.stage.folder, 'state'));
  const file = new Database(join(prepared.stage.folder, 'state/ote-a.sqlite'));
  file.exec(readFileSync(join(__dirname, '../journal/format-1.sql'), 'utf8'));
  file.close();
  const use = (journal) => prepared.stage.configure(prepared.registries, { ...prepared.config, journal });
  return { ...prepared, use };
}

const refusalOf = async (service) => (await post(service, 'ote-a', 'createDomain', { name: 'new.test' })).error.message;

withPostgres('eppq journal move', () => {
  test('brings keys and unsettled writes along, and until then nothing is served', async () => {
    const { serve, eppq, sandbox, use } = await withFile();
    const service = serve();
    expect(await refusalOf(service)).toContain('run eppq journal move');
    const again = (service) => post(service, 'ote-a', 'createDomain', { name: 'kept.test', period: 2 }, 'order-1');
    expect(await again(service)).toMatchObject({ outcome: 'unknown' });
    expect(await eppq(['doctor'])).toMatchObject(exits(1, /journal +failed .*has not been moved/));

    expect(await eppq(['journal', 'move'])).toMatchObject(exits(0, /^ote-a: moved 2 write\(s\)\n$/));
    await until(() => sandbox.ledger.length === 1);
    expect(await again(service)).toMatchObject({ outcome: 'done', replayed: true });
    expect(sandbox.ledger).toMatchObject([{ name: 'unsettled.test' }]);
    expect(await eppq(['journal', 'move'])).toMatchObject(exits(0, /was moved before/));
    expect(await eppq(['journal', '--name', 'kept.test'])).toMatchObject(exits(0, /createDomain .* done .* order-1/));

    use({ url: `postgres://eppq@127.0.0.1:${await freePort()}/eppq` });
    service.signal('SIGHUP');
    await until(() => service.log.some(({ msg }) => /^Nothing was reloaded.*ECONNREFUSED/.test(msg)));
    expect(await again(service)).toMatchObject({ replayed: true });

    await service.stop();
    use({});
    expect(await refusalOf(serve())).toMatch(/moved/i);
  });

  test('is asked for by status, though another host serves the login', async () => {
    const { serve, eppq, stage } = await withFile();
    const owner = serve({ env: { EPPQ_JOURNAL_DIRECTORY: join(stage.folder, 'elsewhere') } });
    const withOldFile = serve();
    await owner.untilServing();
    const expected = new RegExp(`^ote-a +up [^]*:${withOldFile.pid} cannot stand by: .*run eppq journal move`, 'm');
    const report = await until(() => eppq(['status']).then((result) => expected.test(result.stdout) && result));
    expect(report.code).toBe(1);
  });

  test('moves nothing while the file is served from, or PostgreSQL is away', async () => {
    const { serve, eppq, sandbox, use, config, database } = await withFile();
    use({});
    const service = serve();
    await until(() => sandbox.sessions() === 1);
    use(config.journal);
    expect(await eppq(['journal', 'move'])).toMatchObject(exits(1, /not moved.*stop eppq serve first/));
    await service.stop();

    use({ url: `postgres://eppq:hush@127.0.0.1:${await freePort()}/eppq` });
    const away = await eppq(['journal', 'move']);
    expect(away).toMatchObject(exits(1, /not moved.*ECONNREFUSED/));
    expect(away.stdout + away.stderr).not.toContain('hush');
    expect(await eppq(['doctor', '--no-login'])).toMatchObject(exits(1, /journal +failed .*ECONNREFUSED/));
    use(config.journal);
    expect(await eppq(['journal', 'move'])).toMatchObject({ code: 0 });
    expect(await database.sql('SELECT key FROM eppq_writes ORDER BY seq')).toEqual([
      { key: 'order-1' },
      { key: 'order-2' },
    ]);
  });
});

withPostgres('the command line', () => {
  test('shares its keys with the service, and sends no write beside it', async () => {
    const { serve, eppq, sandbox } = await prepareHosts(defer, { config: { rabbitmq: undefined } });
    const create = (name, key) => eppq(['create-domain', name, '--key', key, '--direct', '--json']);
    expect(await create('example.test', 'order-1')).toMatchObject({ code: 0 });
    expect(await eppq(['doctor'])).toMatchObject(exits(0, /journal +\w+ +PostgreSQL \d+/));

    const service = serve();
    await until(async () => (await post(service, 'ote-a', 'hello', {})).success);
    const repeat = await post(service, 'ote-a', 'createDomain', { name: 'example.test' }, 'order-1');
    expect(repeat).toMatchObject({ replayed: true });
    expect(JSON.parse((await create('other.test', 'order-2')).stdout)).toMatchObject({ outcome: 'unsent' });
    expect(sandbox.ledger).toHaveLength(1);
  });
});
