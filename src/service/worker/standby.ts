import { decline } from '../../execution/decline';
import type { LoginContext } from '../../execution/login-context';
import { parseRequest } from '../../execution/request';
import type { ClaimFailure, LoginLock } from '../../journal/login-lock';
import { messageOf } from '../../util/values';
import { pause } from '../../util/waiting';
import { identityOf } from './ipc-request-handler';
import type { SupervisorChannel } from './supervisor-channel';

const RETRY_MS = 500;

interface StandbyOptions extends Pick<LoginContext, 'settings' | 'log'> {
  loginLock: LoginLock;
  channel: SupervisorChannel;
  onObstacle: (obstacle: ClaimFailure | undefined) => void;
}

/**
 * Waits until this worker holds the login lock, and declines HTTP requests in the meantime. Resolves with false if the
 * worker is told to stop, or the lock is lost, first.
 */
export async function standBy({ loginLock, channel, settings, log, onObstacle }: StandbyOptions): Promise<boolean> {
  const { stopping } = channel;
  let obstacle: ClaimFailure | undefined;

  function declineIpcRequests(): void {
    channel.onIpcRequest((request) => {
      if (!request.body) return;
      const reason = `this host does not own the login ${settings.name} (${obstacle?.reason ?? ''})`;
      void decline({ settings, journal: loginLock.journal }, parseRequest(settings.catalog, request.body), {
        principal: request.principal,
        identity: identityOf(request),
        cause: { type: 'registry-unavailable', reason },
        ifNoEntry: obstacle?.lacksKeys ? 'unread' : 'no-entry-yet',
      }).then((reply) => channel.send({ type: 'answers', answers: [[request.id, reply]] }));
    });
  }

  while (!stopping.aborted && !loginLock.lost.aborted) {
    const latest = await loginLock.claim().catch((error: unknown) => {
      // Serving is safe here, because the journal tries to take the lock again before any write.
      log.error(`The journal cannot be locked, so only reads are served for now: ${messageOf(error)}`);
      return undefined;
    });
    onObstacle(latest);
    if (!latest) break;
    if (latest.state === 'no-journal' && latest.reason !== obstacle?.reason) log.error(latest.reason);
    if (latest.state === 'standby' && obstacle?.state !== 'standby') log.info(`${latest.reason}; standing by`);
    const isFirst = !obstacle;
    obstacle = latest;
    if (isFirst) declineIpcRequests();
    // A reload during standby must not cut short a later wait after a refused password.
    channel.clearPendingReload();
    await pause(RETRY_MS, stopping);
  }
  return !stopping.aborted && !loginLock.lost.aborted;
}
