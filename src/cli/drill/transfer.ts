import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { EventWatcher } from '../../admin/drill/event-watcher';
import type { Account } from '../../admin/drill/registrar';
import type { DrillReport } from '../../admin/drill/report';
import { TransferDrill } from '../../admin/drill/transfer';
import { printable, printableJson, UsageError } from '../../util/text';
import { isRecord, messageOf } from '../../util/values';
import { EXIT_CODES } from '../flags';
import { interruptibly } from '../interruption';
import { LoginClients } from '../login-clients';
import { domainFor, type DrillFlags, registrarIdOf, requireTwoTestLogins } from './options';
import { summaryLines, TIMELINE_HEAD, timelineLine } from './text';

const DEFAULT_WAIT_MS = 15_000;
const DEFAULT_POLL_INTERVAL_MS = 30_000;

export async function drillTransfer(flags: DrillFlags): Promise<number> {
  const clients = new LoginClients(flags);
  requireTwoTestLogins(clients, flags);
  const domain = await domainFor(clients, flags);
  // If the broker cannot be reached, no supervisor can be polling either.
  const watcher = clients.broker && (await EventWatcher.open(clients.broker).catch(() => undefined));
  try {
    const [from, to] = [
      await accountFor(flags.from, clients, watcher, flags),
      await accountFor(flags.to, clients, watcher, flags),
    ];
    const polled = [from, to].filter(({ isPolled }) => isPolled).map(({ login }) => login);
    const waitMs =
      flags.wait ?? DEFAULT_WAIT_MS + Math.max(0, ...polled.map((login) => pollIntervalOf(clients, login)));
    const show = (line: string) => {
      if (!flags.json && !flags.quiet) process.stdout.write(`${line}\n`);
    };
    const drill = new TransferDrill({
      from,
      to,
      domain,
      waitMs,
      onTimelineEntry: (entry) => show(timelineLine(entry)),
    });
    if (polled.length > 0) {
      await watcher
        ?.watchTransfers(
          polled,
          (event) => drill.onEvent(event),
          () => drill.markEventsLost('the connection to the broker was lost'),
        )
        .catch((error: unknown) => drill.markEventsLost(`the broker gives no copies of events (${messageOf(error)})`));
    }
    return await runAndReport(drill, domain.name, flags, show);
  } finally {
    await Promise.all([watcher?.close(), clients.close()]);
  }
}

/** Connects through the broker if a supervisor serves the login, and otherwise over a direct session. */
async function accountFor(
  login: string,
  clients: LoginClients,
  watcher: EventWatcher | undefined,
  flags: DrillFlags,
): Promise<Account> {
  const isServed = (await watcher?.isServed(login)) ?? false;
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

async function runAndReport(
  drill: TransferDrill,
  name: string,
  flags: DrillFlags,
  show: (line: string) => void,
): Promise<number> {
  const file = flags.report ?? `drill-${drill.report.began.replace(/[-:.]/g, '')}.json`;
  const descriptor = createReportFile(file);
  show(TIMELINE_HEAD);
  const report = await interruptibly(
    `The clean-up did not finish. Check ${name}, and end any transfer of it that is pending.`,
    async (signal) => {
      signal.addEventListener('abort', () => console.error('Cleaning up. Ctrl-C again quits without it.'));
      return drill.run(signal);
    },
  );
  const summary = summaryLines(report);
  const text = /\.txt$/i.test(file)
    ? [TIMELINE_HEAD, ...report.timeline.map(timelineLine), '', ...summary].join('\n')
    : printableJson(report, 2);
  writeFileSync(descriptor, `${text}\n`);
  closeSync(descriptor);
  if (drill.wrongTargetReason !== undefined) {
    rmSync(file);
    throw new UsageError(`Nothing was changed: ${drill.wrongTargetReason}.`);
  }

  if (flags.json) process.stdout.write(`${printableJson(report)}\n`);
  else if (!flags.quiet || report.verdict !== 'passed') process.stdout.write(`\n${summary.join('\n')}\n`);
  if (!flags.quiet) console.error(printable(`The report is in ${file}.`));
  return exitCodeOf(report);
}

/** Creates the report file before the drill starts, so that a wrong path is noticed in time. */
function createReportFile(file: string): number {
  try {
    return openSync(file, 'wx');
  } catch (error) {
    const reason =
      isRecord(error) && error.code === 'EEXIST' ? 'it exists; name another with --report' : messageOf(error);
    throw new UsageError(`cannot write the report to ${file}: ${reason}`);
  }
}

function exitCodeOf({ verdict, timeline }: DrillReport): number {
  const worst = (['unknown', 'unsent'] as const).find((outcome) => timeline.some((entry) => entry.outcome === outcome));
  return worst ? EXIT_CODES[worst] : verdict === 'passed' ? 0 : EXIT_CODES.refused;
}
