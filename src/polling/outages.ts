import { type Event, eventId, type EventSink } from '../epp/event';
import type { SessionPool, PoolState } from '../session/session-pool';
import type { Notes } from '../util/notes';
import { isRecord } from '../util/values';

interface Outage {
  since: string;
  reason: string;
  isAnnounced: boolean;
}

/** Publishes `login.down` and `login.up` once for each outage, also when it spans restarts. */
export function announceOutages(registry: string, pool: SessionPool, notes: Notes, events: EventSink): void {
  let outage: Outage | undefined;
  const remember = (next: Outage | undefined) => notes.write('outage', (outage = next));
  const event = (type: Event['type'], { since, reason }: Outage, time: string, message: string) =>
    events.publish({ id: eventId(registry, type, since), type, registry, time, message, data: { since, reason } });

  async function follow(state: PoolState, time: string): Promise<void> {
    if (state.name === 'down' && !outage) await remember({ since: time, reason: state.reason, isAnnounced: false });
    const current = outage;
    if (!current) return;
    if (!current.isAnnounced) {
      await event('login.down', current, current.since, `The login is down: ${current.reason}`);
      await remember({ ...current, isAnnounced: true });
    }
    if (state.name !== 'up') return;
    await event('login.up', current, time, 'The login is up again');
    await remember(undefined);
  }

  // One at a time, in order: publishing waits while the broker is away.
  let latest = notes.read('outage').then((note) => void (outage = isOutage(note) ? note : undefined));
  let last: PoolState['name'] | undefined;
  pool.on('state', (state) => {
    if (state.name === last || state.name === 'connecting' || state.name === 'closed') return;
    last = state.name;
    const time = new Date().toISOString();
    latest = latest.then(() => follow(state, time)).then(() => undefined);
  });
}

function isOutage(note: unknown): note is Outage {
  return isRecord(note) && typeof note.since === 'string';
}
