import { EventEmitter } from 'node:events';
import type { Operation, Read, Subject } from '../epp/operation';
import { failure, type Reply, type Result, resultOf, toReply } from '../epp/reply';
import { JournalError } from '../journal/journal';
import type { Priority } from '../session/priority-scheduler';
import { unlessEmpty } from '../util/values';
import type { LoginContext } from './login-context';
import { dryRun } from './dry-run';
import { Locks, type Mode } from './locks';
import { CheckBatcher } from './check-batcher';
import type { RequestContext } from './request-context';
import { objectionTo } from './permission';
import { unmetPrerequisite } from './prerequisites';
import { readSenderFor, unsentBecause } from './read-sender';
import type { ParsedRequest, Request } from './request';
import type { Unsettled } from './unsettled';
import { Writer, type Written } from './writer';
import { dialectOf } from '../catalog/negotiate';
import { authorise, type AuthorisedRequest } from './authorise';

/** The message of the one line that each request gets in the log. */
export const ANSWERED = 'Answered';
const MAX_LOGGED_OBJECTS = 5;

export interface Answer {
  reply: Reply;
  /** For a write, its entry in the journal. */
  entry?: string;
}

type Handled = Written & { subjects?: Subject[] };

/** The one way from a request to its reply, for every transport. */
export class Executor extends EventEmitter<{ answered: [reply: Reply, ms: number] }> {
  private readonly locks = new Locks();
  private readonly writer: Writer;
  private readonly batcher: CheckBatcher;
  private arrivals = 0;

  constructor(
    private readonly context: LoginContext,
    private readonly unsettled: Unsettled,
  ) {
    super();
    this.writer = new Writer(context, unsettled);
    this.batcher = new CheckBatcher(context.pool, context.settings.maxCheckNames);
  }

  /** Requests on a common object take effect in the order of these calls. */
  async execute(parsed: ParsedRequest, requestContext: RequestContext): Promise<Answer> {
    const began = performance.now();
    const { name, accessPolicy } = this.context.settings;
    const { request, rejection } = authorise(parsed, requestContext.principal, accessPolicy);
    const { result, entry, subjects }: Handled = request
      ? await this.carryOut(request, requestContext)
      : { result: rejection };
    const warnings = unlessEmpty([...(request?.parsed.warnings ?? []), ...(result.warnings ?? [])]);
    const reply = toReply(
      { ...result, warnings },
      { ...parsed.echo, registry: name, correlationId: requestContext.correlationId },
    );
    this.report(reply, { entry, subjects, ms: performance.now() - began });
    return { reply, entry };
  }

  private async carryOut(request: AuthorisedRequest, requestContext: RequestContext): Promise<Handled> {
    const { pool, settings } = this.context;
    const { signal } = requestContext;
    const priority: Priority = { lane: requestContext.lane, number: ++this.arrivals };
    const agreement = await pool.agreement(signal);
    const operation = request.parsed.plan(dialectOf(agreement, settings));
    const objection = objectionTo(request, operation, settings, agreement);
    const { subjects } = operation;
    if (request.dryRun)
      return { result: objection ?? dryRun(operation, settings.namespaces, request.transactionId), subjects };

    const written = await this.locks.hold(claimsOf(request, operation, requestContext), signal, async () => {
      if (operation.kind === 'write')
        return this.writer.perform({ request, write: operation, requestContext, priority, objection });
      const obstacle = objection ?? (request.after.length > 0 ? await this.prerequisites(request, signal) : undefined);
      return { result: obstacle ?? (await this.read(request, operation, priority, signal)) };
    });
    return { ...written, subjects };
  }

  private prerequisites({ after }: Request, signal: AbortSignal): Promise<Result | undefined> {
    return unmetPrerequisite(this.context, this.unsettled, after, signal).catch((error: unknown) => {
      if (error instanceof JournalError) return failure('journal-unavailable', error.message);
      throw error;
    });
  }

  private read(request: Request, read: Read, priority: Priority, signal: AbortSignal): Promise<Result> {
    const { deadline, transactionId, includeRaw } = request;
    const terms = { priority, signal, deadline };
    const alone = readSenderFor(this.context.pool, { ...terms, transactionId });
    const check = transactionId === undefined && !includeRaw ? read.mergeable : undefined;
    return (check ? this.batcher.run(read, check, terms, alone) : read.run(alone)).then(resultOf, unsentBecause);
  }

  /** Ids and codes only: a registry's words can quote an auth code. */
  report(reply: Reply, { entry, subjects = [], ms = 0 }: Partial<Handled> & { ms?: number } = {}): void {
    const { command, outcome, resultCode, transactionId, serverTransactionId, idempotencyKey, correlationId } = reply;
    const { recovered, replayed, error } = reply;
    const ids = { transactionId, serverTransactionId, idempotencyKey, correlationId, entry };
    const objects = subjects.length > 0 ? subjects.slice(0, MAX_LOGGED_OBJECTS) : undefined;
    const facts = {
      command,
      objects,
      outcome,
      resultCode,
      error: error?.type,
      recovered,
      replayed,
      ...ids,
      ms: Math.round(ms),
    };
    this.context.log[outcome === 'unknown' ? 'warn' : 'info'](facts, ANSWERED);
    this.emit('answered', reply, ms);
  }
}

function claimsOf(
  { idempotencyKey, after }: Request,
  operation: Operation,
  { identity }: RequestContext,
): Map<string, Mode> {
  const claim = (names: string[], mode: Mode) => names.map((name) => [name, mode] as const);
  const prerequisites = claim(
    after.map((key) => `key:${key}`),
    'read',
  );
  if (operation.kind === 'read') return new Map([...prerequisites, ...claim(operation.subjects, 'read')]);
  const repeats = [idempotencyKey && `key:${idempotencyKey}`, identity && `message:${identity.fingerprint}`];
  const own = [...operation.subjects, ...repeats.flatMap((name) => name ?? [])];
  return new Map([...prerequisites, ...claim(operation.references, 'refer'), ...claim(own, 'write')]);
}
