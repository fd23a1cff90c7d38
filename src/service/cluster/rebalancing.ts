// Each supervisor only ever gives logins away, one at a time. Who then owns one is still decided by its lock, so a
// stale view here can cost a needless move, and nothing worse.
import { isOwned, type LoginView } from '../ipc/login-health';

/** A standby that has only just appeared may be about to crash again. */
const STEADY_AFTER_MS = 3000;
/** So that an outage which every host suffers does not keep logins on the move. */
const RETRY_FAILED_AFTER_MS = 5 * 60_000;

export interface Host {
  id: string;
  /** By its own clock, like the times of its logins. */
  time: string;
  logins: LoginView[];
}

export interface Move {
  login: string;
  /** A supervisor's id. */
  heir: string;
  /** `failure`: the login cannot be served from here. */
  cause: 'failure' | 'balance';
}

/** The login that a supervisor should hand to one of its peers next, if any. */
export function nextMove(own: Host, peers: Host[], failingAfterMs: number): Move | undefined {
  if (own.logins.some(({ state }) => state === 'stopping')) return undefined;
  const standbys = peers
    .map((peer) => ({ peer, load: loadOf(peer) }))
    .sort((one, other) => one.load - other.load)
    .flatMap(({ peer, load }) =>
      peer.logins
        .filter(({ state, since }) => state === 'standby' && ageOf(since, peer) >= STEADY_AFTER_MS)
        .map(({ registry, failedAt }) => ({ login: registry, peer, load, failedAt })),
    );
  const named = (isSo: (view: LoginView) => boolean) => new Set(own.logins.filter(isSo).map((view) => view.registry));

  const failing = named((view) => isOwned(view) && view.state !== 'up' && ageOf(view.since, own) >= failingAfterMs);
  const rescue = standbys.find(
    ({ login, peer, failedAt }) =>
      failing.has(login) && (failedAt === undefined || ageOf(failedAt, peer) >= RETRY_FAILED_AFTER_MS),
  );
  if (rescue) return { login: rescue.login, heir: rescue.peer.id, cause: 'failure' };

  // Draining waits for a write that is being settled, and the login's other requests with it.
  const movable = named(({ state, isSettling }) => state === 'up' && !isSettling);
  const ownLoad = loadOf(own);
  const relief = standbys.find(({ login, load, failedAt }) => movable.has(login) && !failedAt && ownLoad - load >= 2);
  return relief && { login: relief.login, heir: relief.peer.id, cause: 'balance' };
}

function loadOf({ logins }: Host): number {
  return logins.filter(isOwned).length;
}

function ageOf(moment: string, { time }: Host): number {
  return Date.parse(time) - Date.parse(moment);
}
