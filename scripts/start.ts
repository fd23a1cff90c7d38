// `npm start`: runs eppq until interrupted, with the user's configuration if there is one and otherwise with a sandbox.
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { withDotEnv } from '../src/config/environment';
import { DEFAULT_FILE, loadConfig } from '../src/config/load';
import { startSandbox } from '../src/sandbox';
import { canProvideBroker, provideBroker, WHAT_TO_INSTALL } from './harness/broker';
import { type Defer, runScript } from './harness/cleanup';
import { bothLogins, setUpDeployment } from './harness/deployment';
import { freePort, LOOPBACK } from './harness/network';
import { deferCommand, spawnTethered } from './harness/processes';
import { EPPQ } from './harness/service';

interface Launch {
  env: NodeJS.ProcessEnv;
  /** A command to try from another terminal. */
  example: string;
  page?: string;
}

/** Enough suffixes to fill the search page. None of them exists in the real DNS. */
const SUFFIXES = ['test', 'example', 'co.test', 'app.test', 'dev.test', 'shop.test', 'blog.test', 'net.test'];

const eppq = `node ${relative('.', EPPQ)}`;

async function prepareUserConfig(defer: Defer): Promise<Launch> {
  const { rabbitmq, logins } = loadConfig({ env: process.env });
  const example = `${eppq} call -r ${logins[0]?.name ?? ''} hello`;
  if (rabbitmq) return { env: process.env, example };

  // A throwaway broker's queues are deleted on exit. A notice in them would be lost, as the registry has already
  // dequeued it.
  const polled = logins.find(({ poll, environment }) => poll && environment === 'production');
  if (polled) {
    throw new Error(
      `The production login "${polled.name}" polls, and a throwaway broker would lose its notices.\n` +
        'Set rabbitmq.url or EPPQ_AMQP_URL to a broker that you keep.',
    );
  }
  const { url } = await provideBroker(defer);
  return { env: { ...process.env, EPPQ_AMQP_URL: url }, example: `EPPQ_AMQP_URL=${url} ${example}` };
}

async function prepareSandbox(defer: Defer): Promise<Launch> {
  const url = canProvideBroker() ? (await provideBroker(defer)).url : undefined;
  const sandbox = await startSandbox({ tlds: SUFFIXES });
  defer(() => sandbox.close());
  const port = await freePort();
  const [page, gateway, data] = [
    `http://${LOOPBACK}:${port}/`,
    { http: { port }, search: {} },
    `'{"name": "example.test"}'`,
  ];
  console.log(`There is no ${DEFAULT_FILE}, so eppq serves a sandbox registry. Nothing is kept afterwards.`);

  if (url === undefined) {
    console.log(`${WHAT_TO_INSTALL}\nThis run uses no broker: it serves HTTP only, and polls for no notices.`);
    const folder = mkdtempSync(join(tmpdir(), 'eppq-'));
    deferCommand(defer, ['rm', '-rf', folder]);
    const file = join(folder, 'eppq.json');
    writeFileSync(file, JSON.stringify({ registries: bothLogins(sandbox, { tlds: SUFFIXES }), ...gateway }));
    const example = `curl -H 'Content-Type: application/json' -d ${data} ${page}command/ote-a/createDomain`;
    return { env: { ...process.env, EPPQ_CONFIG: file }, example, page };
  }
  const deployment = setUpDeployment(defer, url);
  deployment.configure(bothLogins(sandbox, { tlds: SUFFIXES, poll: { intervalMs: 1000 } }), gateway);
  const example = `${eppq} -f ${deployment.configFile} call -r ote-a createDomain ${data}`;
  return { env: { ...process.env, EPPQ_CONFIG: deployment.configFile }, example, page };
}

runScript(async (defer) => {
  const isConfigured =
    Boolean(process.env.EPPQ_CONFIG) || existsSync(DEFAULT_FILE) || Boolean(withDotEnv(process.env).EPP_HOST);
  const { env, example, page } = await (isConfigured ? prepareUserConfig(defer) : prepareSandbox(defer));
  console.log(`\nTry this in another terminal; Ctrl-C here stops everything.\n\n  ${example}\n`);
  if (page) console.log(`Or search for a name at ${page}\n`);
  const service = spawnTethered([process.execPath, EPPQ, 'serve', ...process.argv.slice(2)], {
    env,
    shareTerminal: true,
  });
  defer(() => service.end('SIGTERM'));
  return service.exited;
});
