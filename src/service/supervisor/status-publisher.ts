import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../config/load';
import { HEARTBEAT_MS } from '../ipc/protocol';
import { nextMove } from '../cluster/rebalancing';
import type { Supervisor } from './supervisor';
import type { Log } from '../../util/log';
import { messageOf } from '../../util/values';
import { pause, unlessAborted, within } from '../../util/waiting';
import {
  type MembershipStore,
  type SupervisorStatus,
  supervisorStatusOf,
  openMembershipStore,
  REFRESH_MS,
  type Member,
} from '../cluster/membership';

/** An heir needs this long to show in its own bulletin that it has the login. */
const BETWEEN_MOVES_MS = 3000;
/** A bulletin that is left behind does no harm, so a stop waits no longer for the board. */
const LEAVE_WITHIN_MS = 1000;

/** Keeps a supervisor's bulletin fresh, and hands logins to the peers whose bulletins it finds beside it. */
export class StatusPublisher {
  private posted?: { content: string; at: number };
  private movedAt = -Infinity;
  private isFailing = false;
  private nap = new AbortController();

  /** A reload may move the journal. */
  constructor(
    private readonly supervisor: Supervisor,
    private readonly journalNow: () => Config['journal'],
    private readonly log: Log,
  ) {
    supervisor.on('change', () => this.nap.abort());
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) await this.postBeside(this.journalNow(), signal);
  }

  private async postBeside(journal: Config['journal'], signal: AbortSignal): Promise<void> {
    const board = await openMembershipStore(journal);
    const posting = this.keepPosting(board, journal, signal);
    await unlessAborted(posting, signal).catch(() => within(LEAVE_WITHIN_MS, posting));
    await board.close();
  }

  private async keepPosting(board: MembershipStore, journal: Config['journal'], signal: AbortSignal): Promise<void> {
    while (!signal.aborted && isDeepStrictEqual(journal, this.journalNow())) {
      this.nap = new AbortController();
      await this.visit(board, journal).then(
        () => (this.isFailing = false),
        (error: unknown) => {
          if (!this.isFailing) this.log.warn(`eppq status cannot see this supervisor: ${messageOf(error)}`);
          this.isFailing = true;
        },
      );
      await pause(HEARTBEAT_MS, signal, this.nap.signal);
    }
    if (this.posted) await board.withdraw().catch(() => undefined);
    this.posted = undefined;
  }

  private async visit(board: MembershipStore, { url, failoverMs }: Config['journal']): Promise<void> {
    const own = supervisorStatusOf(this.supervisor.logins());
    const content = JSON.stringify(own.logins);
    const { posted } = this;
    if (!posted) await board.sweep();
    if (this.isFailing || posted?.content !== content || performance.now() - posted.at >= REFRESH_MS) {
      await board.post(own);
      this.posted = { content, at: performance.now() };
    }
    // Supervisors that share a directory share a host too, so moving a login between them would gain nothing.
    if (url !== undefined) this.spread(own, await board.read(), failoverMs);
  }

  private spread(own: SupervisorStatus, all: Member[], failoverMs: number): void {
    if (performance.now() - this.movedAt < BETWEEN_MOVES_MS) return;
    const peers = all
      .filter(({ id, isSilent, ageMs }) => id !== own.id && !isSilent && ageMs < REFRESH_MS + 2 * HEARTBEAT_MS)
      .map((peer) => ({ ...peer, time: new Date(Date.parse(peer.time) + peer.ageMs).toISOString() }));
    const move = nextMove(own, peers, 2 * failoverMs);
    const heir = peers.find(({ id }) => id === move?.heir);
    if (!move || !heir) return;
    const why = move.cause === 'failure' ? 'since it cannot be served from here' : 'which has fewer';
    this.log.info({ registry: move.login }, `Handing the login to ${heir.host}:${heir.pid}, ${why}`);
    this.supervisor.handOver(move);
    this.movedAt = performance.now();
  }
}
