import { isRecord } from '../util/values';
import { COMMAND_NAMES, type Commands } from './generated/commands';
import type { CallOptions } from './method';
import type { Reply } from './reply';
import type { Request, RequestOptions } from './request';

/** What a client and a direct session have in common. None of these rejects: every ending is a `Reply`. */
export interface Caller extends Commands {
  /** Sends a request as it is, also for a command that this version has no method for. */
  request: (request: Request, options?: RequestOptions) => Promise<Reply>;
  /** Waits for the calls in progress; end those early with their `signal`. */
  close: () => Promise<void>;
}

export function methodsFor(request: Caller['request']): Commands {
  const method = (command: string) => (data?: object, options?: CallOptions) =>
    request(...split(command, data, options));
  // The worker's definitions decide what comes back, and the types are generated from those.
  return Object.fromEntries(COMMAND_NAMES.map((name) => [name, method(name)])) as unknown as Commands;
}

export function split(command: string, data: object = {}, given: CallOptions = {}): [Request, RequestOptions] {
  // From JavaScript it may be anything, which the call then names.
  const loose: unknown = given;
  if (!isRecord(loose)) return [{ command, data }, given];
  const { idempotencyKey, after, deadline, transactionId, dryRun, includeRaw, ...options } = given;
  return [{ command, data, idempotencyKey, after, deadline, transactionId, dryRun, includeRaw }, options];
}
