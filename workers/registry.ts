// The child that serves one login. The supervisor starts it and sends it its settings.
import { BrokerDoor } from '../src/amqp/door';
import { Engine } from '../src/execution/engine';
import { keepAnnouncing, keepPruning } from '../src/execution/housekeeping';
import { Strikes } from '../src/execution/strikes';
import { warnIfEmpty } from '../src/journal/first-start';
import { tenureOf } from '../src/journal/open';
import { LEAVE_WITHIN_MS, type Tenure } from '../src/journal/tenure';
import { Reporter } from '../src/monitor/reporter';
import { translatorFor } from '../src/nodepp/translate';
import { announceOutages } from '../src/polling/outages';
import { Poller } from '../src/polling/poller';
import { watchCertificate } from '../src/session/certificate';
import { createChildLog } from '../src/supervision/child-log';
import { Errands } from '../src/supervision/errands';
import { Parent } from '../src/supervision/parent';
import { drainLimitMs } from '../src/supervision/protocol';
import { standBy } from '../src/supervision/standby';
import type { Log } from '../src/util/log';
import { anyOf, whenAborted } from '../src/util/signals';
import { messageOf } from '../src/util/values';
import { within } from '../src/util/waiting';

/** A child owns its login once at most. After that it ends, and the supervisor starts a fresh one to stand by. */
async function live(parent: Parent): Promise<void> {
  const { assignment, supervisor, logLevel, journalMark } = await parent.start;
  const { login, journal } = assignment;
  const output = createChildLog(login.name, logLevel);
  const reporter = new Reporter(parent.stopping);
  const log = reporter.overhear(output);
  parent.reportCrashesTo(log);
  parent.reportWith(reporter.report);
  parent.onLogLevel((level) => (output.level = level));

  const tenure = await tenureOf(journal, login.name, supervisor, journalMark);
  parent.reportWith(() => ({ ...reporter.report(), journalMark: tenure.mark?.() }));
  if (await standBy({ tenure, parent, settings: login, log, onObstacle: reporter.noteObstacle })) {
    // Not through `log`: it is no error for `eppq status` to show.
    void warnIfEmpty(tenure.journal, output);
    await serve(parent, tenure, reporter, log);
  }
  await tenure.end({ heir: parent.heir, signal: parent.stopping });
  await parent.beat();
  if (tenure.lost.aborted) await parent.deliver({ type: 'deposed' });
}

async function serve(parent: Parent, tenure: Tenure, reporter: Reporter, log: Log): Promise<void> {
  const { assignment, strikes: counts } = await parent.start;
  const { login, rabbitmq, events, journal } = assignment;
  const stopping = anyOf(parent.stopping, tenure.lost);
  const strikes = new Strikes(counts, (id, stage) => parent.tell({ type: 'work', id, stage }));
  const engine = new Engine({ ...login, permit: tenure.permit }, tenure.journal, log, strikes);
  const { link, notes, unsettled } = engine;
  const onConsuming = () => {
    void parent.beat();
    parent.tell({ type: 'serving' });
  };
  const translate = translatorFor(login, log);
  const terms = { eventsQueue: events.queue, isShared: journal.url !== undefined, translate, strikes, stopping };
  const door = rabbitmq && new BrokerDoor(engine, { ...terms, rabbitmq, onConsuming });
  // With no broker there are no events. A late outcome is then learned by asking again with its key.
  const publish = door?.broker.publishEvent ?? (() => Promise.resolve(true));
  const poller = login.poll ? new Poller({ name: login.name, ...login.poll }, link, publish, log) : undefined;
  const errands = new Errands(engine, parent.deliver);

  if (door) announceOutages(login.name, link, notes, publish);
  else link.on('state', ({ name }) => name === 'up' && onConsuming());
  parent.onErrand((errand) => errands.take(errand));
  parent.onPardon(() => link.retryNow());
  // The broker goes first, and at once: its requests must wait for the next owner, not be refused by this one.
  tenure.lost.addEventListener('abort', () => {
    door?.sever(tenure.lost.reason);
    setTimeout(() => link.abandon('the login was lost'), LEAVE_WITHIN_MS);
    const reason = messageOf(tenure.lost.reason);
    // This child stays until PostgreSQL is back, but an HTTP caller cannot wait so long.
    setTimeout(() => errands.giveUp(reason), LEAVE_WITHIN_MS + login.unknownAfterMs);
    log.error(`Giving the login up. ${reason}`);
    reporter.noteObstacle({ state: 'no-journal', reason });
  });

  link.open();
  await Promise.all([
    reporter.follow({ engine, tenure, door, poller }, stopping),
    keepAnnouncing(engine, unsettled, publish, stopping),
    watchCertificate(login, log, stopping),
    keepPruning(engine, journal.retentionDays, stopping),
    poller?.run(stopping),
  ]);

  // Without the registry or the login, waiting finishes nothing. The journal keeps what is left.
  const drained = Promise.all([door?.drain(), errands.drain()]);
  await within(drainLimitMs(login), Promise.race([drained, link.whenDown(), whenAborted(tenure.lost)]));
  await engine.stop();
  await Promise.all([door?.close(), errands.flush()]);
}

void live(new Parent()).then(() => process.exit(0));
