import type { EventSink } from '../epp/event';
import { toReply } from '../epp/reply';
import { DAY_MS } from '../epp/response/dates';
import { JournalError } from '../journal/journal';
import { pause, unlessAborted } from '../util/waiting';
import type { LoginContext } from './login-context';
import { commandFinished } from './finished';
import type { Unsettled } from './unsettled';

const PRUNE_EVERY_MS = 3_600_000;
/** An operator closes entries from another process, which only the journal can tell us. */
const LOOK_EVERY_MS = 1000;
const AFTER_A_FAULT_MS = 10_000;

/** Publishes `command.finished` for each write that got its outcome after being reported `unknown`. */
export async function keepAnnouncing(
  context: LoginContext,
  unsettled: Unsettled,
  events: EventSink,
  signal: AbortSignal,
) {
  let nap = new AbortController();
  unsettled.on('settledLate', () => nap.abort());
  while (!signal.aborted) {
    nap = new AbortController();
    const isDone = await surviving(context, signal, async () => {
      await unsettled.adoptOrphans();
      return announce(context, unsettled, events, signal);
    });
    await pause(isDone ? LOOK_EVERY_MS : AFTER_A_FAULT_MS, signal, nap.signal);
  }
}

export async function keepPruning(context: LoginContext, retentionDays: number, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const hasMore = await surviving(context, signal, () => context.journal.prune(Date.now() - retentionDays * DAY_MS));
    await pause(hasMore ? 50 : PRUNE_EVERY_MS, signal);
  }
}

async function announce(
  { journal, settings }: LoginContext,
  unsettled: Unsettled,
  events: EventSink,
  signal: AbortSignal,
) {
  for (const entry of (await journal.find({ unannounced: true })).reverse()) {
    const { id, command, key, correlationId, includeRaw, result } = entry;
    if (!result) continue;
    unsettled.drop(id);
    const reply = toReply(result, { registry: settings.name, command, idempotencyKey: key, correlationId, includeRaw });
    if (!(await unlessAborted(events.publish(commandFinished(reply, id, entry)), signal))) return false;
    await journal.markAnnounced(id);
  }
  return true;
}

async function surviving({ log }: LoginContext, signal: AbortSignal, chore: () => Promise<boolean>): Promise<boolean> {
  try {
    return await chore();
  } catch (error) {
    if (error instanceof JournalError) log.error(error.message);
    else if (!signal.aborted) throw error;
    return false;
  }
}
