import { deferred } from '../util/waiting';

export type Lane = 'urgent' | 'normal' | 'bulk';

/** A request's place in line. It keeps it for all its frames, so that a look-up does not send it to the back. */
export interface Priority {
  lane: Lane;
  number: number;
  /** Its next frame follows at once on this one's answer, and should find the room still free. */
  hasSequel?: boolean;
}

export const URGENT: Priority = { lane: 'urgent', number: 0 };

/** While both lanes wait, bulk gets one turn in five. */
const NORMAL_TURNS_IN_A_ROW = 4;

interface Waiter<Resource> {
  number: number;
  grant: (resource: Resource) => void;
}

export interface ResourcePool<Resource> {
  /** Nothing while there is none to spare; call `dispatch` when there is again. */
  lend(): Resource | undefined;
  takeBack(resource: Resource): void;
}

/** Decides who is next for a scarce resource. */
export class PriorityScheduler<Resource> {
  private readonly lanes: Record<Lane, Waiter<Resource>[]> = { urgent: [], normal: [], bulk: [] };
  private bulkPassedOver = 0;
  private wasUrgent = false;

  constructor(private readonly lender: ResourcePool<Resource>) {}

  /** The signal ends only the wait, never the use. */
  async take<T>(priority: Priority, signal: AbortSignal, use: (resource: Resource) => Promise<T>): Promise<T> {
    const resource = await this.queue(priority, signal);
    try {
      return await use(resource);
    } finally {
      this.lender.takeBack(resource);
      if (priority.hasSequel) setImmediate(() => this.dispatch());
      else this.dispatch();
    }
  }

  dispatch(): void {
    const { urgent, normal, bulk } = this.lanes;
    while (urgent.length + normal.length + bulk.length > 0) {
      const resource = this.lender.lend();
      if (resource === undefined) return;
      this.next()?.grant(resource);
    }
  }

  private queue({ lane, number }: Priority, signal: AbortSignal): Promise<Resource> {
    signal.throwIfAborted();
    const line = this.lanes[lane];
    const turn = deferred<Resource>();
    const leave = () => {
      line.splice(line.indexOf(waiter), 1);
      turn.reject(signal.reason);
    };
    const waiter = {
      number,
      grant(resource: Resource) {
        signal.removeEventListener('abort', leave);
        turn.resolve(resource);
      },
    };
    signal.addEventListener('abort', leave, { once: true });
    line.splice(line.findLastIndex((other) => other.number <= number) + 1, 0, waiter);
    this.dispatch();
    return turn.promise;
  }

  private next(): Waiter<Resource> | undefined {
    const { urgent, normal, bulk } = this.lanes;
    // Every other turn at most, or a long message queue would hold up all requests.
    this.wasUrgent = urgent.length > 0 && !(this.wasUrgent && normal.length + bulk.length > 0);
    if (this.wasUrgent) return urgent.shift();
    if (bulk.length === 0) return normal.shift();
    const isBulksTurn = normal.length === 0 || this.bulkPassedOver >= NORMAL_TURNS_IN_A_ROW;
    this.bulkPassedOver = isBulksTurn ? 0 : this.bulkPassedOver + 1;
    return isBulksTurn ? bulk.shift() : normal.shift();
  }
}
