// The child that serves one login. The supervisor starts it and sends it its settings.
import { AmqpTransport } from '../src/amqp/amqp-transport';
import { Engine } from '../src/execution/engine';
import { keepAnnouncing, keepPruning } from '../src/execution/housekeeping';
import { CrashCounter } from '../src/execution/crash-counter';
import { warnIfEmpty } from '../src/journal/first-start';
import { loginLockOf } from '../src/journal/open';
import { LEAVE_WITHIN_MS, type LoginLock } from '../src/journal/login-lock';
import { HealthReporter } from '../src/service/worker/health-reporter';
import { translatorFor } from '../src/nodepp/translate';
import { announceOutages } from '../src/polling/outages';
import { Poller } from '../src/polling/poller';
import { watchCertificate } from '../src/session/certificate';
import { createWorkerLog } from '../src/service/worker/worker-log';
import { IpcRequestHandler } from '../src/service/worker/ipc-request-handler';
import { SupervisorChannel } from '../src/service/worker/supervisor-channel';
import { drainLimitMs } from '../src/service/ipc/protocol';
import { standBy } from '../src/service/worker/standby';
import type { Log } from '../src/util/log';
import { anyOf, whenAborted } from '../src/util/signals';
import { messageOf } from '../src/util/values';
import { within } from '../src/util/waiting';
import { withCatalog } from '../src/config/platform';
import type { EventSink } from '../src/epp/event';

/** A child owns its login once at most. After that it ends, and the supervisor starts a fresh one to stand by. */
async function live(parent: SupervisorChannel): Promise<void> {
  const { assignment, supervisor, logLevel, journalMark } = await parent.start;
  const { login, journal } = assignment;
  const output = createWorkerLog(login.name, logLevel);
  const reporter = new HealthReporter(parent.stopping);
  const log = reporter.overhear(output);
  parent.reportCrashesTo(log);
  parent.reportWith(reporter.report);
  parent.onLogLevel((level) => (output.level = level));

  const loginLock = await loginLockOf(journal, login.name, supervisor, journalMark);
  parent.reportWith(() => ({ ...reporter.report(), journalMark: loginLock.mark?.() }));
  if (await standBy({ loginLock, parent, settings: withCatalog(login), log, onObstacle: reporter.noteObstacle })) {
    // Not through `log`: it is no error for `eppq status` to show.
    void warnIfEmpty(loginLock.journal, output);
    await serve(parent, loginLock, reporter, log);
  }
  await loginLock.end({ heir: parent.heir, signal: parent.stopping });
  await parent.beat();
  if (loginLock.lost.aborted) await parent.deliver({ type: 'deposed' });
}

async function serve(
  parent: SupervisorChannel,
  loginLock: LoginLock,
  reporter: HealthReporter,
  log: Log,
): Promise<void> {
  const { assignment, crashes: counts } = await parent.start;
  const { login, rabbitmq, events, journal } = assignment;
  const stopping = anyOf(parent.stopping, loginLock.lost);
  const crashes = new CrashCounter(counts, (id, stage) => parent.tell({ type: 'work', id, stage }));
  const engine = new Engine({ ...withCatalog(login), permit: loginLock.permit }, loginLock.journal, log, crashes);
  const { pool, notes, unsettled } = engine;
  const onConsuming = () => {
    void parent.beat();
    parent.tell({ type: 'serving' });
  };
  const translate = translatorFor(login, log);
  const terms = { eventsQueue: events.queue, isShared: journal.url !== undefined, translate, crashes, stopping };
  const transport = rabbitmq && new AmqpTransport(engine, { ...terms, rabbitmq, onConsuming });
  // With no broker there are no events. A late outcome is then learned by asking again with its key.
  const eventSink: EventSink = transport?.events ?? { publish: () => Promise.resolve(true) };
  const poller = login.poll ? new Poller({ name: login.name, ...login.poll }, pool, eventSink, log) : undefined;
  const ipcRequests = new IpcRequestHandler(engine, parent.deliver);

  if (transport) announceOutages(login.name, pool, notes, eventSink);
  else pool.on('state', ({ name }) => name === 'up' && onConsuming());
  parent.onIpcRequest((ipcRequest) => ipcRequests.take(ipcRequest));
  parent.onPardon(() => pool.retryNow());
  // The broker goes first, and at once: its requests must wait for the next owner, not be refused by this one.
  loginLock.lost.addEventListener('abort', () => {
    transport?.sever(loginLock.lost.reason);
    setTimeout(() => pool.abandon('the login was lost'), LEAVE_WITHIN_MS);
    const reason = messageOf(loginLock.lost.reason);
    // This child stays until PostgreSQL is back, but an HTTP caller cannot wait so long.
    setTimeout(() => ipcRequests.giveUp(reason), LEAVE_WITHIN_MS + login.unknownAfterMs);
    log.error(`Giving the login up. ${reason}`);
    reporter.noteObstacle({ state: 'no-journal', reason });
  });

  pool.open();
  await Promise.all([
    reporter.follow({ engine, loginLock, transport, poller }, stopping),
    keepAnnouncing(engine, unsettled, eventSink, stopping),
    watchCertificate(login, log, stopping),
    keepPruning(engine, journal.retentionDays, stopping),
    poller?.run(stopping),
  ]);

  // Without the registry or the login, waiting finishes nothing. The journal keeps what is left.
  const drained = Promise.all([transport?.drain(), ipcRequests.drain()]);
  await within(drainLimitMs(login), Promise.race([drained, pool.whenDown(), whenAborted(loginLock.lost)]));
  await engine.stop();
  await Promise.all([transport?.close(), ipcRequests.flush()]);
}

void live(new SupervisorChannel()).then(() => process.exit(0));
