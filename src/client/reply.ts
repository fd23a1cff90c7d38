import type { DryRun, ReplyError, ReplyFields } from './generated/result-shapes';

type AnyObject = Record<string, unknown>;

/** `data` is `null` if the registry sent none. */
type Succeeded<Data> = { success: true; outcome: 'done' | 'pending'; data: Data | null; error?: undefined };
type Failed = { success: false; outcome: 'refused' | 'invalid' | 'unsent'; data: AnyObject | null; error: ReplyError };
/** This is not a failure: the write may have been carried out. Repeat the request with the same idempotency key. */
type Unknown = { success: false; outcome: 'unknown'; data: null; error: ReplyError };
type Validated = { success: true; outcome: 'validated'; data: DryRun; error?: undefined };

/** The answer to a request. Its `outcome` says what is known, and narrows the type. */
export type Reply<Data = AnyObject, MayBeDryRun extends boolean = boolean> = ReplyFields &
  (Succeeded<Data> | Failed | Unknown | (MayBeDryRun extends true ? Validated : never));

/** The result of `enqueue`: `queued` if the broker holds the request, otherwise a reply that explains the problem. */
export type Receipt =
  { outcome: 'queued'; registry: string; command: string; idempotencyKey: string } | (ReplyFields & (Failed | Unknown));
