import type { Context } from '../execution/context';
import { decline } from '../execution/decline';
import type { Obstacle, Tenure } from '../journal/tenure';
import { messageOf } from '../util/values';
import { pause } from '../util/waiting';
import { identityOf } from './errands';
import type { Parent } from './parent';

const RETRY_MS = 500;

interface Terms extends Pick<Context, 'settings' | 'log'> {
  tenure: Tenure;
  parent: Parent;
  onObstacle: (obstacle: Obstacle | undefined) => void;
}

/** Waits until the login is this child's, and turns HTTP requests away meanwhile. False if told to stop first. */
export async function standBy({ tenure, parent, settings, log, onObstacle }: Terms): Promise<boolean> {
  const { stopping } = parent;
  let obstacle: Obstacle | undefined;

  function turnErrandsAway(): void {
    parent.onErrand(({ body, ...errand }) => {
      if (!body) return;
      const reason = `this host does not own the login ${settings.name} (${obstacle?.reason ?? ''})`;
      const standing = { isOwner: false, lacksKeys: obstacle?.lacksKeys };
      void decline({ settings, journal: tenure.journal }, body, identityOf(errand), reason, standing).then((reply) =>
        parent.tell({ type: 'answers', answers: [[errand.id, reply]] }),
      );
    });
  }

  while (!stopping.aborted && !tenure.lost.aborted) {
    const latest = await tenure.claim().catch((error: unknown) => {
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
  return !stopping.aborted && !tenure.lost.aborted;
}
