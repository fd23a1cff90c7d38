import { UsageError } from '../../util/text';

const STATUSES = { 'invalid-request': 400, 'not-allowed': 403, 'rate-limited': 429, busy: 503 };

/** Why a whole search is not made. */
export class Refusal extends Error {
  constructor(
    readonly type: keyof typeof STATUSES,
    message: string,
    readonly retryAfterMs?: number,
    readonly status = STATUSES[type],
  ) {
    super(message);
  }

  /** Any other error is thrown on. */
  static from(error: unknown): Refusal {
    if (error instanceof UsageError) return new Refusal('invalid-request', error.message);
    if (error instanceof Refusal) return error;
    throw error;
  }

  toJSON() {
    const { type, message, retryAfterMs } = this;
    return { type, message, retryable: retryAfterMs !== undefined, retryAfterMs };
  }
}
