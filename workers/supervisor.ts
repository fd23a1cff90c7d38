// The process behind `eppq serve`.
import { join } from 'node:path';
import { accountPairs, byName, PAIR_ADVICE } from '../src/config/accounts';
import type { Config } from '../src/config/load';
import { tryJournal } from '../src/journal/open';
import { Monitor } from '../src/service/monitor/monitor';
import { StatusPublisher } from '../src/service/supervisor/status-publisher';
import { HttpTransport } from '../src/service/supervisor/http-transport';
import { createOutput } from '../src/service/supervisor/output';
import { assignmentsIn, Supervisor } from '../src/service/supervisor/supervisor';
import { messageOf } from '../src/util/values';

/**
 * Resolves when a signal has stopped it. A fault in the configuration throws at the start, and is logged later.
 * `readRegistries` gives every login as written, with those that `-r` leaves out.
 */
export async function supervise(
  load: (remark: (text: string) => void) => Config,
  readRegistries?: () => unknown,
): Promise<void> {
  const remarks: string[] = [];
  const read = () => load((remark) => remarks.push(remark));
  let config = read();
  const output = createOutput(config.log);
  const { log } = output;
  const supervisor = new Supervisor(join(__dirname, 'registry.js'), output);
  const monitor = new Monitor(supervisor, log);
  const transport = new HttpTransport((login) => supervisor.relayFor(login), log);

  /** Whatever can fail comes before whatever changes. */
  async function adopt(next: Config, isReload: boolean): Promise<void> {
    const assignments = assignmentsIn(next);
    const names = next.logins.map(({ name }) => name);
    const pairs = accountPairs(readRegistries?.() ?? byName(next.logins), names);
    if (isReload) transport.requireSameSocket(next.http);
    // A mistake in it would take every login down.
    if (next.journal.url !== undefined && next.journal.url !== config.journal.url) await tryJournal(next.journal);
    await monitor.moveTo(next.monitor);
    if (!isReload)
      await transport
        .open(next.http)
        .catch((error: unknown) => monitor.close().then(() => Promise.reject(error as Error)));
    config = next;
    output.configure(next.log);
    for (const remark of remarks.splice(0)) log.warn(remark);
    for (const { detail } of pairs) log.warn(`${detail}. ${PAIR_ADVICE}`);
    transport.apply(next, assignments);
    supervisor.apply(assignments, { isReload });
  }

  async function reload(): Promise<void> {
    try {
      await adopt(read(), true);
      log.info('Reloaded the configuration');
    } catch (error) {
      log.error(`Nothing was reloaded. ${messageOf(error).replace(/\n */g, ' | ')}`);
    }
  }

  let adopting = adopt(config, false);
  let isStopping = false;
  process.on('SIGHUP', () => {
    if (!isStopping) adopting = adopting.then(reload);
  });
  // These stay in place: one Ctrl-C can arrive twice, from the terminal and from npm.
  const stopped = new Promise<string>((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  await adopting;

  const ended = new AbortController();
  const posting = new StatusPublisher(supervisor, () => config.journal, log).run(ended.signal);
  log.info(`Stopping on ${await stopped}: finishing what is in flight`);
  isStopping = true;
  await adopting;
  await supervisor.stop();
  ended.abort();
  await Promise.all([posting, monitor.close(), transport.close()]);
  log.info('Stopped');
}
