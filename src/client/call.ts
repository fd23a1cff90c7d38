import { randomUUID } from 'node:crypto';
import { failure, invalid, type Reply, type Result, toReply } from '../epp/reply';
import { parseTime } from '../epp/response/dates';
import { isRecord, messageOf } from '../util/values';
import { isWrite } from './is-write';
import { faultsIn, REQUEST_OPTIONS } from './options';
import type { Request, RequestOptions } from './request';

/** Long enough for a worker on its default settings to settle a lost answer. */
export const DEFAULT_TIMEOUT_MS = 120_000;
const REQUEST_FIELDS = ['idempotencyKey', 'after', 'deadline', 'transactionId', 'dryRun', 'includeRaw'];
const MAX_REQUEST_BYTES = 1024 * 1024;

/** One request on its way, through the broker or a direct session: its key, its deadline and the replies made for it. */
export class Call {
  readonly request: Request;
  readonly registry: string;
  readonly lane: 'normal' | 'bulk';
  readonly timeoutMs: number;
  /** The request's own, or never. */
  readonly ownDeadline: number;
  /** The end of the time-out, or the request's own deadline if that is earlier. */
  readonly deadline: number;
  readonly signal?: AbortSignal;
  readonly isWrite: boolean;
  /** The caller gave the key, so an earlier call may have had it too. */
  readonly hasOwnKey: boolean;
  /** Set if it must not leave. */
  readonly rejection?: Reply;

  constructor(given: Request, options: RequestOptions, defaults: RequestOptions) {
    const faults = faultsIn(options, REQUEST_OPTIONS, REQUEST_FIELDS);
    const { registry = defaults.registry, lane, timeoutMs, signal } = faults.length > 0 ? defaults : options;
    this.registry = registry ?? '';
    this.lane = lane ?? 'normal';
    this.timeoutMs = timeoutMs ?? defaults.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.signal = signal;

    const { copy, fault } = copyOf(given);
    this.isWrite = isWrite(copy);
    this.hasOwnKey = typeof copy.idempotencyKey === 'string';
    if (this.isWrite) copy.idempotencyKey ??= randomUUID();
    this.request = copy;
    this.ownDeadline = timeOf(copy.deadline) ?? Infinity;
    this.deadline = Math.min(Date.now() + this.timeoutMs, this.ownDeadline);

    if (faults.length === 0 && registry === undefined) faults.push({ field: 'registry', message: NO_REGISTRY });
    if (fault) faults.push({ field: 'request', message: fault });
    if (faults.length > 0) this.rejection = this.reply(invalid(faults));
  }

  /** A deadline that cannot be read stays, for the worker to name. */
  withDeadline(): Request {
    const own = this.request.deadline ?? undefined;
    const isKept = own !== undefined && (timeOf(own) ?? 0) <= this.deadline;
    return { ...this.request, deadline: isKept ? own : new Date(this.deadline).toISOString() };
  }

  /** Runs `work` with a signal that aborts, with the reason in words, at the time-out or the caller's own signal. */
  async limited<T>(work: (signal: AbortSignal) => Promise<T>, ms = this.timeoutMs): Promise<T> {
    const limit = new AbortController();
    const interrupt = () => limit.abort('the wait was interrupted');
    const timer = setTimeout(() => limit.abort(`no answer came within ${ms} ms`), ms);
    if (this.signal?.aborted) interrupt();
    this.signal?.addEventListener('abort', interrupt);
    try {
      return await work(limit.signal);
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener('abort', interrupt);
    }
  }

  reply(result: Result): Reply {
    const { command, idempotencyKey, includeRaw } = this.request;
    return toReply(result, { registry: this.registry, command: command || null, idempotencyKey, includeRaw });
  }

  /** `isInDoubt`: a copy of it may have left, in this call or an earlier one. */
  unanswered(reason: string, isInDoubt: boolean): Reply {
    if (this.isWrite && isInDoubt) return this.unknown(reason);
    return this.reply(failure('registry-unavailable', `Nothing was ${this.isWrite ? 'sent' : 'read'}: ${reason}`));
  }

  unknown(reason: string): Reply {
    const advice = `Ask again with the idempotency key ${this.request.idempotencyKey ?? ''}.`;
    return this.reply(failure('outcome-unknown', `The write may have been carried out: ${reason}. ${advice}`));
  }
}

const NO_REGISTRY = 'is required: name the login in this call, or in connect()';

/** A copy, because the caller may change its objects while we wait, and every retry must say the same. */
function copyOf(given: unknown): { copy: Request; fault?: string } {
  if (!isRecord(given)) return { copy: { command: '' }, fault: 'must be an object' };
  try {
    // The types describe this format, whichever one the login has as its default.
    const text = JSON.stringify({ replyFormat: 'normalised', ...given }, refuseNaN);
    const bytes = Buffer.byteLength(text);
    const fault = bytes > MAX_REQUEST_BYTES ? `is ${bytes} bytes; the limit is ${MAX_REQUEST_BYTES}` : undefined;
    return { copy: JSON.parse(text) as Request, fault };
  } catch (error) {
    return {
      copy: { command: '', ...given },
      fault: `cannot be written as JSON: ${messageOf(error).split('\n', 1).join()}`,
    };
  }
}

/** JSON would make `null` of it, which means absent: a period of NaN would be billed as a year. */
function refuseNaN(field: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new TypeError(`${field} is ${value}`);
  return value;
}

function timeOf(deadline: unknown): number | undefined {
  return typeof deadline === 'string' ? parseTime(deadline) : undefined;
}
