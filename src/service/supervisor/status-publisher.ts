import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../config/load';
import type { Log } from '../../util/log';
import { messageOf } from '../../util/values';
import { pause, resultWithin, unlessAborted } from '../../util/waiting';
import { openMembershipStore } from '../cluster/membership';
import {
  type Member,
  type MembershipStore,
  REFRESH_MS,
  type SupervisorStatus,
  supervisorStatusOf,
} from '../cluster/membership-store';
import { nextMove } from '../cluster/rebalancing';
import { HEARTBEAT_MS } from '../ipc/protocol';
import type { Supervisor } from './supervisor';

/** The pause between handovers. A successor needs this long to publish that it now owns the login. */
const BETWEEN_MOVES_MS = 3000;
/** How long a stopping supervisor waits to remove its status. A status that is left behind does no harm. */
const STOP_TIMEOUT_MS = 1000;

/**
 * Publishes this supervisor's status regularly, and hands logins over to the other supervisors when they should move.
 */
export class StatusPublisher {
  private published?: { content: string; at: number };
  private movedAt = -Infinity;
  private isFailing = false;
  private wakeUp = new AbortController();

  /** `currentJournal` is a function because a reload can move the journal, and the status is stored next to it. */
  constructor(
    private readonly supervisor: Supervisor,
    private readonly currentJournal: () => Config['journal'],
    private readonly log: Log,
  ) {
    supervisor.on('change', () => this.wakeUp.abort());
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) await this.publishTo(this.currentJournal(), signal);
  }

  private async publishTo(journal: Config['journal'], signal: AbortSignal): Promise<void> {
    const store = await openMembershipStore(journal);
    const publishing = this.publishUntilChanged(store, journal, signal);
    await unlessAborted(publishing, signal).catch(() => resultWithin(STOP_TIMEOUT_MS, publishing));
    await store.close();
  }

  private async publishUntilChanged(
    store: MembershipStore,
    journal: Config['journal'],
    signal: AbortSignal,
  ): Promise<void> {
    while (!signal.aborted && isDeepStrictEqual(journal, this.currentJournal())) {
      this.wakeUp = new AbortController();
      await this.publishOnce(store, journal).then(
        () => (this.isFailing = false),
        (error: unknown) => {
          if (!this.isFailing) this.log.warn(`eppq status cannot see this supervisor: ${messageOf(error)}`);
          this.isFailing = true;
        },
      );
      await pause(HEARTBEAT_MS, signal, this.wakeUp.signal);
    }
    if (this.published) await store.removeOwn().catch(() => undefined);
    this.published = undefined;
  }

  private async publishOnce(store: MembershipStore, { url, failoverMs }: Config['journal']): Promise<void> {
    const own = supervisorStatusOf(this.supervisor.logins());
    const content = JSON.stringify(own.logins);
    const { published } = this;
    if (!published) await store.removeStale();
    if (this.isFailing || published?.content !== content || performance.now() - published.at >= REFRESH_MS) {
      await store.publish(own);
      this.published = { content, at: performance.now() };
    }
    // Supervisors that share a directory share a host too, so moving a login between them would gain nothing.
    if (url !== undefined) this.rebalance(own, await store.read(), failoverMs);
  }

  private rebalance(own: SupervisorStatus, members: Member[], failoverMs: number): void {
    if (performance.now() - this.movedAt < BETWEEN_MOVES_MS) return;
    const peers = members
      .filter(({ id, isSilent, ageMs }) => id !== own.id && !isSilent && ageMs < REFRESH_MS + 2 * HEARTBEAT_MS)
      .map((peer) => ({ ...peer, time: new Date(Date.parse(peer.time) + peer.ageMs).toISOString() }));
    const move = nextMove(own, peers, 2 * failoverMs);
    const successor = peers.find(({ id }) => id === move?.successor);
    if (!move || !successor) return;
    const reason = move.cause === 'failure' ? 'since it cannot be served from here' : 'which has fewer';
    this.log.info({ registry: move.login }, `Handing the login to ${successor.host}:${successor.pid}, ${reason}`);
    this.supervisor.handOver(move);
    this.movedAt = performance.now();
  }
}
