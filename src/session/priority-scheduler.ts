import { deferred } from '../util/waiting';

/** Requests are `normal` or `bulk`. `urgent` is for eppq's own frames: polling and settling. */
export type Lane = 'urgent' | 'normal' | 'bulk';

/**
 * A request's position in the queue. All its frames share it, so a write does not start again at the back after its
 * look-up.
 */
export interface Priority {
  lane: Lane;
  /** The order of arrival. Within a lane, the lowest number goes first. */
  number: number;
  /** Another frame follows straight after this one's answer, so the freed slot is kept for one event loop turn. */
  hasNextFrame?: boolean;
}

export const URGENT: Priority = { lane: 'urgent', number: 0 };

/** While both the normal and the bulk lane have waiters, bulk gets one turn in five. */
const NORMAL_TURNS_IN_A_ROW = 4;

interface Waiter<Resource> {
  number: number;
  grant: (resource: Resource) => void;
}

export interface ResourcePool<Resource> {
  /** Returns `undefined` if no resource is free. Call the scheduler's `dispatch` when one becomes free. */
  acquire(): Resource | undefined;
  release(resource: Resource): void;
}

/** Hands out a pool's resources to waiters, by lane and then in order of arrival. */
export class PriorityScheduler<Resource> {
  private readonly lanes: Record<Lane, Waiter<Resource>[]> = { urgent: [], normal: [], bulk: [] };
  private bulkPassedOver = 0;
  private wasUrgent = false;

  constructor(private readonly pool: ResourcePool<Resource>) {}

  /** Waits for a resource, runs `use` with it, and releases it. The signal aborts only the wait, never `use`. */
  async withResource<T>(priority: Priority, signal: AbortSignal, use: (resource: Resource) => Promise<T>): Promise<T> {
    const resource = await this.enqueue(priority, signal);
    try {
      return await use(resource);
    } finally {
      this.pool.release(resource);
      if (priority.hasNextFrame) setImmediate(() => this.dispatch());
      else this.dispatch();
    }
  }

  /** Gives free resources to the waiters that are next. */
  dispatch(): void {
    const { urgent, normal, bulk } = this.lanes;
    while (urgent.length + normal.length + bulk.length > 0) {
      const resource = this.pool.acquire();
      if (resource === undefined) return;
      this.nextWaiter()?.grant(resource);
    }
  }

  private enqueue({ lane, number }: Priority, signal: AbortSignal): Promise<Resource> {
    signal.throwIfAborted();
    const waiters = this.lanes[lane];
    const granted = deferred<Resource>();
    const cancel = () => {
      waiters.splice(waiters.indexOf(waiter), 1);
      granted.reject(signal.reason);
    };
    const waiter = {
      number,
      grant(resource: Resource) {
        signal.removeEventListener('abort', cancel);
        granted.resolve(resource);
      },
    };
    signal.addEventListener('abort', cancel, { once: true });
    waiters.splice(waiters.findLastIndex((other) => other.number <= number) + 1, 0, waiter);
    this.dispatch();
    return granted.promise;
  }

  private nextWaiter(): Waiter<Resource> | undefined {
    const { urgent, normal, bulk } = this.lanes;
    // The urgent lane gets at most every second turn, or polling a long message queue would hold up all requests.
    this.wasUrgent = urgent.length > 0 && !(this.wasUrgent && normal.length + bulk.length > 0);
    if (this.wasUrgent) return urgent.shift();
    if (bulk.length === 0) return normal.shift();
    const isBulksTurn = normal.length === 0 || this.bulkPassedOver >= NORMAL_TURNS_IN_A_ROW;
    this.bulkPassedOver = isBulksTurn ? 0 : this.bulkPassedOver + 1;
    return isBulksTurn ? bulk.shift() : normal.shift();
  }
}
