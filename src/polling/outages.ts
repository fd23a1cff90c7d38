import { type Event, eventId, type EventSink } from '../epp/event';
import type { PoolState, SessionPool } from '../session/session-pool';
import type { Notes } from '../util/notes';
import { isRecord } from '../util/values';

/** The `outage` note in the journal. Its keys are stored. */
interface Outage {
  since: string;
  reason: string;
  isAnnounced: boolean;
}

/** Publishes `login.down` and `login.up` once for each outage, also when it spans restarts. */
export function announceOutages(registry: string, pool: SessionPool, notes: Notes, events: EventSink): void {
  let outage: Outage | undefined;
  const save = (next: Outage | undefined) => notes.write('outage', (outage = next));
  const publishEvent = (type: Event['type'], { since, reason }: Outage, time: string, message: string) =>
    events.publish({ id: eventId(registry, type, since), type, registry, time, message, data: { since, reason } });

  async function handleState(state: PoolState, time: string): Promise<void> {
    if (state.name === 'down' && !outage) await save({ since: time, reason: state.reason, isAnnounced: false });
    const current = outage;
    if (!current) return;
    if (!current.isAnnounced) {
      await publishEvent('login.down', current, current.since, `The login is down: ${current.reason}`);
      await save({ ...current, isAnnounced: true });
    }
    if (state.name !== 'up') return;
    await publishEvent('login.up', current, time, 'The login is up again');
    await save(undefined);
  }

  // State changes are handled one at a time and in order, because publishing waits while the broker is unreachable.
  let handling = notes.read('outage').then((note) => void (outage = isOutage(note) ? note : undefined));
  let lastState: PoolState['name'] | undefined;
  pool.on('state', (state) => {
    if (state.name === lastState || state.name === 'connecting' || state.name === 'closed') return;
    lastState = state.name;
    const time = new Date().toISOString();
    handling = handling.then(() => handleState(state, time)).then(() => undefined);
  });
}

function isOutage(note: unknown): note is Outage {
  return isRecord(note) && typeof note.since === 'string';
}
