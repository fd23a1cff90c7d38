import type { Reply } from '../epp/reply';

/** One request in the terms of the executor, and the way back into those of its caller. */
export interface Translation {
  body: Uint8Array;
  /** What the caller is sent, if that is not the reply itself. */
  present?: (reply: Reply) => object;
}

/** How a door understands callers that speak in another form than eppq's own. */
export type Translate = (body: Uint8Array) => Translation;
