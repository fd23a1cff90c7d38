// Spreads logins over the hosts. A supervisor only ever hands its own logins over, one at a time. The login lock still
// decides who owns a login, so stale information here can cause an unneeded move but nothing worse.
import { isOwned, type LoginView } from '../ipc/login-health';

/** How long a standby must have been running before it gets a login. A new one may be about to crash again. */
const STEADY_AFTER_MS = 3000;
/**
 * How long before a host that failed to serve a login gets it again, so that a shared outage cannot bounce it around.
 */
const RETRY_FAILED_AFTER_MS = 5 * 60_000;

export interface Host {
  id: string;
  /** The current time by the host's own clock, which also gives the times in `logins`. */
  time: string;
  logins: LoginView[];
}

export interface Move {
  login: string;
  /** The id of the supervisor that should own the login next. */
  successor: string;
  /** `failure` means that this host cannot serve the login, and `balance` that the successor has fewer logins. */
  cause: 'failure' | 'balance';
}

/** Returns the login that a supervisor should hand over to one of its peers next, if there is one. */
export function nextMove(own: Host, peers: Host[], failingAfterMs: number): Move | undefined {
  if (own.logins.some(({ state }) => state === 'stopping')) return undefined;
  const standbys = peers
    .map((peer) => ({ peer, load: loadOf(peer) }))
    .sort((a, b) => a.load - b.load)
    .flatMap(({ peer, load }) =>
      peer.logins
        .filter(({ state, since }) => state === 'standby' && ageOf(since, peer) >= STEADY_AFTER_MS)
        .map(({ registry, failedAt }) => ({ login: registry, peer, load, failedAt })),
    );
  const ownLoginsWhere = (matches: (view: LoginView) => boolean) =>
    new Set(own.logins.filter(matches).map((view) => view.registry));

  const failing = ownLoginsWhere(
    (view) => isOwned(view) && view.state !== 'up' && ageOf(view.since, own) >= failingAfterMs,
  );
  const failoverTarget = standbys.find(
    ({ login, peer, failedAt }) =>
      failing.has(login) && (failedAt === undefined || ageOf(failedAt, peer) >= RETRY_FAILED_AFTER_MS),
  );
  if (failoverTarget) return { login: failoverTarget.login, successor: failoverTarget.peer.id, cause: 'failure' };

  // A login that is settling a write stays: the handover would wait for that write, and hold up all other requests.
  const movable = ownLoginsWhere(({ state, isSettling }) => state === 'up' && !isSettling);
  const ownLoad = loadOf(own);
  const balanceTarget = standbys.find(
    ({ login, load, failedAt }) => movable.has(login) && !failedAt && ownLoad - load >= 2,
  );
  return balanceTarget && { login: balanceTarget.login, successor: balanceTarget.peer.id, cause: 'balance' };
}

function loadOf({ logins }: Host): number {
  return logins.filter(isOwned).length;
}

function ageOf(timestamp: string, { time }: Host): number {
  return Date.parse(time) - Date.parse(timestamp);
}
