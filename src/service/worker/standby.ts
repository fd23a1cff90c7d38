import type { LoginContext } from '../../execution/login-context';
import { decline } from '../../execution/decline';
import type { Obstacle, LoginLock } from '../../journal/login-lock';
import { messageOf } from '../../util/values';
import { pause } from '../../util/waiting';
import { identityOf } from './ipc-request-handler';
import type { SupervisorChannel } from './supervisor-channel';
import { parseRequest } from '../../execution/request';

const RETRY_MS = 500;

interface StandbyOptions extends Pick<LoginContext, 'settings' | 'log'> {
  loginLock: LoginLock;
  parent: SupervisorChannel;
  onObstacle: (obstacle: Obstacle | undefined) => void;
}

/** Waits until the login is this child's, and turns HTTP requests away meanwhile. False if told to stop first. */
export async function standBy({ loginLock, parent, settings, log, onObstacle }: StandbyOptions): Promise<boolean> {
  const { stopping } = parent;
  let obstacle: Obstacle | undefined;

  function turnErrandsAway(): void {
    parent.onIpcRequest((request) => {
      if (!request.body) return;
      const reason = `this host does not own the login ${settings.name} (${obstacle?.reason ?? ''})`;
      void decline({ settings, journal: loginLock.journal }, parseRequest(settings.catalog, request.body), {
        principal: request.principal,
        identity: identityOf(request),
        cause: { type: 'registry-unavailable', reason },
        ifNoEntry: obstacle?.lacksKeys ? 'unread' : 'no-entry-yet',
      }).then((reply) => parent.tell({ type: 'answers', answers: [[request.id, reply]] }));
    });
  }

  while (!stopping.aborted && !loginLock.lost.aborted) {
    const latest = await loginLock.claim().catch((error: unknown) => {
      // The journal asks for the lock again before any write.
      log.error(`The journal cannot be locked, so only reads are served for now: ${messageOf(error)}`);
      return undefined;
    });
    onObstacle(latest);
    if (!latest) break;
    if (latest.state === 'no-journal' && latest.reason !== obstacle?.reason) log.error(latest.reason);
    if (latest.state === 'standby' && obstacle?.state !== 'standby') log.info(`${latest.reason}; standing by`);
    const isFirst = !obstacle;
    obstacle = latest;
    if (isFirst) turnErrandsAway();
    // A reload that a standby hears must not cut short a later wait after a refused password.
    parent.forgetPardon();
    await pause(RETRY_MS, stopping);
  }
  return !stopping.aborted && !loginLock.lost.aborted;
}
