// `npm start`: serves the user's configuration where there is one, else the sandbox, until interrupted.
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { DEFAULT_FILE, loadConfig } from '../src/config/load';
import { withDotEnv } from '../src/config/environment';
import { startSandbox } from '../src/sandbox';
import { EPPQ } from './rig/service';
import { bothLogins, setUpStage } from './rig/stage';
import { provideBroker } from './setup/broker';
import { type Defer, runScript } from './setup/cleanup';
import { freePort, LOOPBACK } from './setup/network';
import { spawnTethered } from './setup/processes';

interface Setting {
  env: NodeJS.ProcessEnv;
  /** A command to try from another terminal. */
  example: string;
  page?: string;
}

/** Enough to fill the search page, and none that exists. */
const SUFFIXES = ['test', 'example', 'co.test', 'app.test', 'dev.test', 'shop.test', 'blog.test', 'net.test'];

const eppq = `node ${relative('.', EPPQ)}`;

async function onOwnConfiguration(defer: Defer): Promise<Setting> {
  const { rabbitmq, logins } = loadConfig({ env: process.env });
  const example = `${eppq} call -r ${logins[0]?.name ?? ''} hello`;
  if (rabbitmq) return { env: process.env, example };

  // A throwaway broker loses its queues at the end, and a notice that it held is gone from the registry too.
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

async function onSandbox(defer: Defer): Promise<Setting> {
  const { url } = await provideBroker(defer);
  const sandbox = await startSandbox({ tlds: SUFFIXES });
  defer(() => sandbox.close());
  const stage = setUpStage(defer, url);
  const port = await freePort();
  stage.configure(bothLogins(sandbox, { tlds: SUFFIXES, poll: { intervalMs: 1000 } }), { http: { port }, search: {} });
  console.log(`There is no ${DEFAULT_FILE}, so eppq serves a sandbox registry. Nothing is kept afterwards.`);
  return {
    env: { ...process.env, EPPQ_CONFIG: stage.configFile },
    example: `${eppq} -f ${stage.configFile} call -r ote-a createDomain '{"name": "example.test"}'`,
    page: `http://${LOOPBACK}:${port}/`,
  };
}

runScript(async (defer) => {
  const isConfigured =
    Boolean(process.env.EPPQ_CONFIG) || existsSync(DEFAULT_FILE) || Boolean(withDotEnv(process.env).EPP_HOST);
  const { env, example, page } = await (isConfigured ? onOwnConfiguration(defer) : onSandbox(defer));
  console.log(`\nTry this in another terminal; Ctrl-C here stops everything.\n\n  ${example}\n`);
  if (page) console.log(`Or search for a name at ${page}\n`);
  const service = spawnTethered([process.execPath, EPPQ, 'serve', ...process.argv.slice(2)], {
    env,
    shareTerminal: true,
  });
  defer(() => service.end('SIGTERM'));
  return service.exited;
});
