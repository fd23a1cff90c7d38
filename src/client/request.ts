/** A request as it travels: see docs/messages.md. */
export interface Request {
  command: string;
  data?: object;
  /** A write that has none is given one, which its reply echoes. */
  idempotencyKey?: string;
  /** The keys of earlier writes on this login. It is sent only if all of them were `done`. */
  after?: string | readonly string[];
  /** ISO 8601. The time-out sets one too, and the earlier holds. */
  deadline?: string;
  transactionId?: string;
  dryRun?: boolean;
  includeRaw?: boolean;
}

export interface RequestOptions {
  /** The login to use, in place of the client's own. */
  registry?: string;
  /** `bulk` gives way to `normal`, the default. */
  lane?: 'normal' | 'bulk';
  /** How long to wait for the reply. The command is not sent to the registry any later. */
  timeoutMs?: number;
  /** Ends the wait early. It cannot call back a write that has left, whose reply is then `unknown`. */
  signal?: AbortSignal;
}
