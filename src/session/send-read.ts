import type { Frame } from '../epp/frame';
import type { Response } from '../epp/response/response';
import { endsSession } from '../epp/result-codes';
import { LostAnswer } from './connection';
import type { Priority } from './priority-scheduler';
import type { SessionPool } from './session-pool';

const MAX_LOSSES = 4;

export interface ReadOptions {
  priority: Priority;
  signal: AbortSignal;
  /** Called just before each frame is written. It may throw to stop the frame, or return the clTRID to use. */
  beforeSending?: () => string | undefined;
}

/**
 * Sends a read, and repeats it on a new session if its answer is lost. Rejects with `LostAnswer` after several tries.
 */
export async function sendRead(
  pool: SessionPool,
  frame: Frame,
  { priority, signal, beforeSending }: ReadOptions,
): Promise<Response> {
  let firstTriedAt: number | undefined;
  for (let losses = 0; ;) {
    try {
      const response = await pool.withSession(priority, signal, async (slot) => {
        firstTriedAt ??= Date.now();
        const answer = await slot.send(frame, beforeSending?.());
        await slot.throwIfLapsed(answer, firstTriedAt);
        return answer;
      });
      if (!endsSession(response.code) || ++losses === MAX_LOSSES) return response;
    } catch (error) {
      if (!(error instanceof LostAnswer) || (error.loss !== 'unwritten' && ++losses === MAX_LOSSES)) throw error;
    }
  }
}
