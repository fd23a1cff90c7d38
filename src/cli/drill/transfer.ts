import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { EventWatcher } from '../../admin/drill/event-watcher';
import type { Account } from '../../admin/drill/party';
import type { Report } from '../../admin/drill/report';
import { TransferDrill } from '../../admin/drill/transfer';
import { printable, printableJson, UsageError } from '../../util/text';
import { isRecord, messageOf } from '../../util/values';
import { LoginClients } from '../login-clients';
import { EXIT_CODES } from '../flags';
import { interruptibly } from '../interruption';
import { domainFor, type DrillFlags, registrarIdOf, requireTwoTestLogins } from './options';
import { momentLine, summaryLines, TIMELINE_HEAD } from './text';

const DEFAULT_WAIT_MS = 15_000;
const DEFAULT_POLL_INTERVAL_MS = 30_000;

export async function drillTransfer(flags: DrillFlags): Promise<number> {
  const clients = new LoginClients(flags);
  requireTwoTestLogins(clients, flags);
  const domain = await domainFor(clients, flags);
  // With no broker to be had, there is no supervisor that polls either.
  const onlooker = clients.broker && (await EventWatcher.open(clients.broker).catch(() => undefined));
  try {
    const [from, to] = [
      await accountFor(flags.from, clients, onlooker, flags),
      await accountFor(flags.to, clients, onlooker, flags),
    ];
    const polled = [from, to].filter(({ isPolled }) => isPolled).map(({ login }) => login);
    const waitMs =
      flags.wait ?? DEFAULT_WAIT_MS + Math.max(0, ...polled.map((login) => pollIntervalOf(clients, login)));
    const show = (line: string) => {
      if (!flags.json && !flags.quiet) process.stdout.write(`${line}\n`);
    };
    const drill = new TransferDrill({ from, to, domain, waitMs, onMoment: (moment) => show(momentLine(moment)) });
    if (polled.length > 0) {
      await onlooker
        ?.watchTransfers(
          polled,
          (event) => drill.hear(event),
          () => drill.stopHearing('the connection to the broker was lost'),
        )
        .catch((error: unknown) => drill.stopHearing(`the broker gives no copies of events (${messageOf(error)})`));
    }
    return await perform(drill, domain.name, flags, show);
  } finally {
    await Promise.all([onlooker?.close(), clients.close()]);
  }
}

/** Through the broker where a supervisor serves the login, else over a session of our own. */
async function accountFor(
  login: string,
  clients: LoginClients,
  onlooker: EventWatcher | undefined,
  flags: DrillFlags,
): Promise<Account> {
  const isServed = (await onlooker?.isServed(login)) ?? false;
  clients.prepare(login, { direct: !isServed });
  if (!flags.quiet) console.error(`${login}: ${isServed ? 'through the broker' : 'over a direct session'}`);
  return {
    login,
    registrarId: registrarIdOf(clients, login),
    isPolled: isServed && clients.settingsOf(login).poll !== false,
    send: (request) => clients.send(login, request, { timeoutMs: flags.timeout }),
  };
}

function pollIntervalOf(clients: LoginClients, login: string): number {
  const { poll } = clients.settingsOf(login);
  return (isRecord(poll) && Number(poll.intervalMs)) || DEFAULT_POLL_INTERVAL_MS;
}

async function perform(
  drill: TransferDrill,
  name: string,
  flags: DrillFlags,
  show: (line: string) => void,
): Promise<number> {
  const file = flags.report ?? `drill-${drill.report.began.replace(/[-:.]/g, '')}.json`;
  const descriptor = reserve(file);
  show(TIMELINE_HEAD);
  const report = await interruptibly(
    `The clean-up did not finish. See to ${name}, and to any transfer of it that is pending.`,
    async (signal) => {
      signal.addEventListener('abort', () => console.error('Cleaning up. Ctrl-C again quits without it.'));
      return drill.run(signal);
    },
  );
  const summary = summaryLines(report);
  const text = /\.txt$/i.test(file)
    ? [TIMELINE_HEAD, ...report.timeline.map(momentLine), '', ...summary].join('\n')
    : printableJson(report, 2);
  writeFileSync(descriptor, `${text}\n`);
  closeSync(descriptor);
  if (drill.misdirection !== undefined) {
    rmSync(file);
    throw new UsageError(`Nothing was changed: ${drill.misdirection}.`);
  }

  if (flags.json) process.stdout.write(`${printableJson(report)}\n`);
  else if (!flags.quiet || report.verdict !== 'passed') process.stdout.write(`\n${summary.join('\n')}\n`);
  if (!flags.quiet) console.error(printable(`The report is in ${file}.`));
  return exitCodeOf(report);
}

/** Now, so that a wrong path does not come to light after the drill. */
function reserve(file: string): number {
  try {
    return openSync(file, 'wx');
  } catch (error) {
    const reason =
      isRecord(error) && error.code === 'EEXIST' ? 'it exists; name another with --report' : messageOf(error);
    throw new UsageError(`cannot write the report to ${file}: ${reason}`);
  }
}

function exitCodeOf({ verdict, timeline }: Report): number {
  const worst = (['unknown', 'unsent'] as const).find((outcome) =>
    timeline.some((moment) => moment.outcome === outcome),
  );
  return worst ? EXIT_CODES[worst] : verdict === 'passed' ? 0 : EXIT_CODES.refused;
}
