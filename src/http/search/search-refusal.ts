import { UsageError } from '../../util/text';

const STATUSES = { 'invalid-request': 400, 'not-allowed': 403, 'rate-limited': 429, busy: 503 };

/** The reason why a whole search request is refused, with its HTTP status. */
export class SearchRefusal extends Error {
  constructor(
    readonly type: keyof typeof STATUSES,
    message: string,
    readonly retryAfterMs?: number,
    readonly status = STATUSES[type],
  ) {
    super(message);
  }

  /** Converts a `UsageError` to a refusal. Any other kind of error is rethrown. */
  static from(error: unknown): SearchRefusal {
    if (error instanceof UsageError) return new SearchRefusal('invalid-request', error.message);
    if (error instanceof SearchRefusal) return error;
    throw error;
  }

  toJSON() {
    const { type, message, retryAfterMs } = this;
    return { type, message, retryable: retryAfterMs !== undefined, retryAfterMs };
  }
}
