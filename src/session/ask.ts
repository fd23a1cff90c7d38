import type { Frame } from '../epp/frame';
import type { Response } from '../epp/response/response';
import { endsSession } from '../epp/result-codes';
import { LostAnswer } from './connection';
import type { Link } from './link';
import type { Ticket } from './turns';

const MOST_LOSSES = 4;

export interface Asker {
  ticket: Ticket;
  signal: AbortSignal;
  /** Called just before each frame is written. It may throw to hold the frame back, or name its clTRID. */
  beforeSending?: () => string | undefined;
}

/** Sends a frame that changes nothing, again on a new session if its answer is lost. Gives up with `LostAnswer`. */
export async function ask(link: Link, frame: Frame, { ticket, signal, beforeSending }: Asker): Promise<Response> {
  let firstTriedAt: number | undefined;
  for (let losses = 0; ;) {
    try {
      const response = await link.withSession(ticket, signal, async (loan) => {
        firstTriedAt ??= Date.now();
        const answer = await loan.send(frame, beforeSending?.());
        await loan.throwIfLapsed(answer, firstTriedAt);
        return answer;
      });
      if (!endsSession(response.code) || ++losses === MOST_LOSSES) return response;
    } catch (error) {
      if (!(error instanceof LostAnswer) || (error.loss !== 'unwritten' && ++losses === MOST_LOSSES)) throw error;
    }
  }
}
